"""What fills the main window: start page, grid, wizard and results."""
