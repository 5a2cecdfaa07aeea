"""The one error that the commands report without a traceback."""


class ClassroomError(Exception):
    """Something that the user can put right. The message names the cause."""
