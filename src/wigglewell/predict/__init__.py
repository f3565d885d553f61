"""What can be said of a profile, for a request?"""
