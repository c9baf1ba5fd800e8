"""Opening, previewing, saving and recovering."""
