"""What all readers and writers share: text, tables, images and safe writing."""
