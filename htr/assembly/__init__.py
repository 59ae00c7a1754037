"""Put decoded words together with the layout: lines, rows, tables, and what stayed unread."""
