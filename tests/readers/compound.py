"""Writes an OLE2 compound file, which olefile can only read."""

import struct

END, FREE, FAT_SECTOR = 0xFFFFFFFE, 0xFFFFFFFF, 0xFFFFFFFD


class _Sectors:
    def __init__(self, size):
        self.size, self.data, self.table = size, b"", []

    def add(self, data):
        """The first sector of a new chain."""
        first, count = len(self.table), -(-len(data) // self.size)
        self.data += data.ljust(count * self.size, b"\0")
        self.table += [*range(first + 1, first + count), END][:count]
        return first if count else END

    def packed_table(self):
        return struct.pack(f"<{len(self.table)}I", *self.table)


def compound_file(streams):
    """`streams` holds the bytes of each stream by its path."""
    large, small = _Sectors(512), _Sectors(64)
    entries = {"": {"kind": 5, "child": FREE, "next": FREE}}
    for path, data in streams.items():
        parts = path.split("/")
        for depth in range(1, len(parts) + 1):
            own, parent = "/".join(parts[:depth]), entries["/".join(parts[: depth - 1])]
            if own not in entries:
                entries[own] = {"kind": 1, "child": FREE, "next": parent["child"]}
                parent["child"] = len(entries) - 1
        start = (small if len(data) < 4096 else large).add(data)
        entries[path] |= {"kind": 2, "start": start, "size": len(data)}
    entries[""] |= {"start": large.add(small.data), "size": len(small.data)}
    small_table = large.add(small.packed_table().ljust(-(-len(small.table) // 128) * 512, b"\xff"))
    directory = large.add(b"".join(_entry(path, **entry) for path, entry in entries.items()))
    tables = range(len(large.table), len(large.table) + -(-len(large.table) // 127))
    large.table += [FAT_SECTOR] * len(tables)
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x8I109I",
        *(0x3E, 3, 0xFFFE, 9, 6),
        *(len(tables), directory, 0, 4096, small_table, -(-len(small.table) // 128), END, 0),
        *[*tables, *[FREE] * 109][:109],
    )
    return header + large.data + large.packed_table().ljust(512 * len(tables), b"\xff")


def _entry(path, kind, child, next, start=0, size=0):
    name = (path.rpartition("/")[2] or "Root Entry").encode("utf-16-le")
    return struct.pack(
        "<64sHBB3I36xIQ", name, len(name) + 2, kind, 1, FREE, next, child, start, size
    )
