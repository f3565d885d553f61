"""Which recipe will do?"""
