"""What the server holds for one visitor. Nothing in here draws anything."""
