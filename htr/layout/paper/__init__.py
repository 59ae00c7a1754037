"""Tell the sheet from the desk, and ink from shadows and rules."""
