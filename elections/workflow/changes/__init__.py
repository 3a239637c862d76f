"""What every change rests on: rights, the logged transaction, figures and drafts."""
