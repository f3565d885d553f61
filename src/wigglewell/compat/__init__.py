"""What exists only for programs, rule files and stored files of earlier releases. New code uses none of it."""
