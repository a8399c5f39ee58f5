"""A journal that lasts as long as the test."""

import json
from collections import defaultdict

from rmfs_ros.journal import Journal


class MemoryJournal(Journal):
    durable = True

    def __init__(self):
        self.tables = defaultdict(dict)

    def load(self, table):
        return {key: json.loads(text) for key, text in self.tables[table].items()}

    def get(self, table, key):
        return json.loads(self.tables[table].get(key, "null"))

    def put(self, table, key, record):
        self.tables[table][key] = json.dumps(record, allow_nan=False)

    def delete(self, table, key):
        self.tables[table].pop(key, None)
