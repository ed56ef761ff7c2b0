"""The end of a command whose work another process has taken over."""


class HandedOver(Exception):
    """That process has said all there is to say. Without a status, it is still at work."""

    def __init__(self, status: int | None) -> None:
        self.status = status
