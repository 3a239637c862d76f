"""What running the site needs: its folders, its disk, sessions and the frame of every request."""
