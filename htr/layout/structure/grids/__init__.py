"""What is ruled on a page: tables, character boxes, single boxes and squared paper."""
