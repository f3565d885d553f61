"""What do the rules plan, compute and write?"""
