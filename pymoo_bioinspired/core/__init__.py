"""What all algorithms share. Private: nothing here is part of the public interface."""
