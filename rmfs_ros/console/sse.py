"""Server-sent events."""

import json
from collections.abc import AsyncIterator

from fastapi.responses import StreamingResponse

KEEP_ALIVE = ": \n\n"


def message(data: object, event_id: str = "") -> str:
    return (f"id: {event_id}\n" if event_id else "") + f"data: {json.dumps(data, separators=(',', ':'))}\n\n"


class EventStream(StreamingResponse):
    media_type = "text/event-stream"

    def __init__(self, content: AsyncIterator[str], status_code: int = 200) -> None:
        # The header keeps nginx from holding events back.
        super().__init__(content, status_code, {"X-Accel-Buffering": "no"})
