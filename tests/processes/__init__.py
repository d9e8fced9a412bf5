"""Every process, through every user of the model."""
