"""What do measured splittings say?"""
