"""A small codec on the starter's types, to show that they are enough for a port."""

from __future__ import annotations

import struct

from adapter import (
    INVALID_ARGUMENT, STD_CLASS, UNEXPECTED_VALUE, Binary, DBPointer, Decimal128Bytes, Document, EnumCase, Int64,
    Javascript, MaxKey, MinKey, ObjectId, PackedArray, PhpClass, PhpException, PhpObject, Regex, Symbol, Timestamp,
    Undefined, UTCDateTime, array_key, find_class,
)

MAX_DEPTH = 100
PCLASS_SUBTYPE = 0x80
OLD_BINARY_SUBTYPE = 2
DOCUMENT = 0x03
ARRAY = 0x04


def refusal(message):
    return PhpException(UNEXPECTED_VALUE, message)


def encode(value):
    if not isinstance(value, (dict, PhpObject, Document)):
        raise refusal("the root is not a document")
    return write_value(value, 0)[1]


def int32(number):
    return struct.pack("<i", number)


def write_name(name):
    if isinstance(name, bytes) or "\0" in str(name):
        raise refusal("a key is not UTF-8, or holds a null byte")
    return str(name).encode() + b"\0"


def write_string(text):
    data = text.encode()
    return int32(len(data) + 1) + data + b"\0"


def write_document(fields, depth):
    # This ends a cycle too.
    if depth > MAX_DEPTH:
        raise refusal("the value is nested too deeply")
    body = bytearray()
    for key, value in fields.items():
        name = write_name(key)
        element_type, payload = write_value(value, depth + 1)
        body += bytes([element_type]) + name + payload
    return int32(len(body) + 5) + body + b"\0"


def public_properties(instance):
    return {name: value for name, value in instance.properties.items() if instance.php_class.is_public(name)}


def write_object(instance, depth):
    php_class = instance.php_class
    if not php_class.implements("Serializable"):
        if php_class.implements("Type"):
            raise refusal(f"{php_class.name} is an unknown Type")
        return DOCUMENT, write_document(public_properties(instance), depth)
    data = instance.bson_serialize()
    if isinstance(data, PhpObject) and data.php_class.is_a(STD_CLASS):
        data = PhpObject(STD_CLASS, public_properties(data))
    elif not isinstance(data, (dict, Document, PackedArray)):
        raise refusal("bsonSerialize() returned neither an array nor a document")
    if not php_class.implements("Persistable"):
        return write_value(data, depth)
    if isinstance(data, PackedArray):
        raise refusal("a Persistable returned a PackedArray")
    pclass = {"__pclass": Binary(php_class.name.encode(), PCLASS_SUBTYPE)}
    if isinstance(data, Document):
        kept = [raw for name, raw in split_elements(data.bson) if name != "__pclass"]
        body = write_document(pclass, depth)[4:-1] + b"".join(kept)
        return DOCUMENT, int32(len(body) + 5) + body + b"\0"
    fields = data if isinstance(data, dict) else data.properties
    return DOCUMENT, write_document({**pclass, **fields, **pclass}, depth)


def write_value(value, depth):
    if value is None:
        return 0x0A, b""
    if isinstance(value, bool):
        return 0x08, bytes([value])
    if isinstance(value, int):
        return (0x10, int32(value)) if -2**31 <= value < 2**31 else (0x12, struct.pack("<q", value))
    if isinstance(value, float):
        return 0x01, struct.pack("<d", value)
    if isinstance(value, str):
        return 0x02, write_string(value)
    if isinstance(value, dict):
        is_packed = list(value) == list(range(len(value)))
        return ARRAY if is_packed else DOCUMENT, write_document(value, depth)
    if isinstance(value, PhpObject):
        return write_object(value, depth)
    if isinstance(value, EnumCase) and value.value is not None:
        return write_value(value.value, depth)
    if isinstance(value, Document):
        return DOCUMENT, value.bson
    if isinstance(value, PackedArray):
        return ARRAY, value.bson
    if isinstance(value, Binary):
        data = int32(len(value.data)) + value.data if value.subtype == OLD_BINARY_SUBTYPE else value.data
        return 0x05, int32(len(data)) + bytes([value.subtype]) + data
    if isinstance(value, Undefined):
        return 0x06, b""
    if isinstance(value, ObjectId):
        return 0x07, value.data
    if isinstance(value, UTCDateTime):
        return 0x09, struct.pack("<q", value.milliseconds)
    if isinstance(value, Regex):
        return 0x0B, write_name(value.pattern) + write_name("".join(sorted(value.flags)))
    if isinstance(value, DBPointer):
        return 0x0C, write_string(value.collection) + value.object_id.data
    if isinstance(value, Javascript) and value.scope is None:
        return 0x0D, write_string(value.code)
    if isinstance(value, Symbol):
        return 0x0E, write_string(value.text)
    if isinstance(value, Javascript):
        body = write_string(value.code) + write_object(value.scope, 0)[1]
        return 0x0F, int32(len(body) + 4) + body
    if isinstance(value, Timestamp):
        return 0x11, struct.pack("<II", value.increment, value.seconds)
    if isinstance(value, Int64):
        return 0x12, struct.pack("<q", value.value)
    if isinstance(value, Decimal128Bytes):
        return 0x13, value.data
    if isinstance(value, MinKey):
        return 0xFF, b""
    if isinstance(value, MaxKey):
        return 0x7F, b""
    raise refusal(f"BSON has no {type(value).__name__}")


class Reader:
    def __init__(self, data):
        self.data = data
        self.position = 0

    def is_done(self):
        return self.position == len(self.data)

    def take(self, count):
        if not 0 <= count <= len(self.data) - self.position:
            raise refusal("a length is wrong")
        self.position += count
        return self.data[self.position - count:self.position]

    def number(self, layout):
        return struct.unpack(layout, self.take(struct.calcsize(layout)))[0]

    def text(self, length):
        data = self.take(length)
        if not data.endswith(b"\0"):
            raise refusal("a string has no end")
        try:
            return data[:-1].decode()
        except UnicodeDecodeError:
            raise refusal("a string is not UTF-8")

    def name(self):
        return self.text(self.data.find(b"\0", self.position) + 1 - self.position)

    def string(self):
        return self.text(self.number("<i"))

    def frame(self):
        length = self.number("<i")
        return int32(length) + self.take(length - 4)

    def boolean(self):
        byte = self.number("B")
        if byte > 1:
            raise refusal("a boolean is neither 0 nor 1")
        return byte == 1

    def binary(self):
        length, subtype = self.number("<i"), self.number("B")
        if subtype != OLD_BINARY_SUBTYPE:
            return Binary(self.take(length), subtype)
        if self.number("<i") != length - 4:
            raise refusal("the lengths of an old binary differ")
        return Binary(self.take(length - 4), subtype)

    def code_with_scope(self):
        inner = Reader(self.frame()[4:])
        code, scope = inner.string(), inner.frame()
        if not inner.is_done():
            raise refusal("bytes follow a scope")
        return Javascript(code, decode(scope, {}))

    def element(self):
        """Leaves a document or an array as its bytes."""
        element_type = self.number("B")
        if element_type not in PAYLOAD_READERS:
            raise refusal("an element's type is unknown")
        return self.name(), PAYLOAD_READERS[element_type](self)


PAYLOAD_READERS = {
    0x01: lambda reader: reader.number("<d"),
    0x02: Reader.string,
    DOCUMENT: lambda reader: Document(reader.frame()),
    ARRAY: lambda reader: PackedArray(reader.frame()),
    0x05: Reader.binary,
    0x06: lambda reader: Undefined(),
    0x07: lambda reader: ObjectId(reader.take(12)),
    0x08: Reader.boolean,
    0x09: lambda reader: UTCDateTime(reader.number("<q")),
    0x0A: lambda reader: None,
    0x0B: lambda reader: Regex(reader.name(), reader.name()),
    0x0C: lambda reader: DBPointer(reader.string(), ObjectId(reader.take(12))),
    0x0D: lambda reader: Javascript(reader.string()),
    0x0E: lambda reader: Symbol(reader.string()),
    0x0F: Reader.code_with_scope,
    0x10: lambda reader: reader.number("<i"),
    0x11: lambda reader: Timestamp(increment=reader.number("<I"), seconds=reader.number("<I")),
    0x12: lambda reader: reader.number("<q"),
    0x13: lambda reader: Decimal128Bytes(reader.take(16)),
    0x7F: lambda reader: MaxKey(),
    0xFF: lambda reader: MinKey(),
}


def body_reader(bson):
    if len(bson) < 5 or bson[:4] != int32(len(bson)) or bson[-1] != 0:
        raise refusal("a document's frame is wrong")
    return Reader(bson[4:-1])


def split_elements(bson):
    reader = body_reader(bson)
    while not reader.is_done():
        start = reader.position
        name, _ = reader.element()
        yield name, reader.data[start:reader.position]


def read_mapping(name):
    if not isinstance(name, (str, bytes)):
        return None
    if name.lower() in ("array", "object", "bson"):
        return name.lower()
    if name.lower() == "stdclass":
        return "object"
    php_class = find_class(name)
    if php_class is None or php_class.kind != "class" or not php_class.implements("Unserializable"):
        raise PhpException(INVALID_ARGUMENT, f"{name!r} can't be used in a type map")
    return php_class


class TypeMap:
    def __init__(self, type_map):
        self.root = read_mapping(type_map.get("root"))
        self.document = read_mapping(type_map.get("document"))
        self.array = read_mapping(type_map.get("array"))
        field_paths = type_map.get("fieldPaths", {})
        if not isinstance(field_paths, dict):
            raise PhpException(INVALID_ARGUMENT, "fieldPaths is not an array")
        if any(not isinstance(path, str) or "" in path.split(".") for path in field_paths):
            raise PhpException(INVALID_ARGUMENT, "a field path is malformed")
        self.field_paths = [(path.split("."), read_mapping(name)) for path, name in field_paths.items()]

    def mapping_at(self, path, is_array):
        if not path:
            return self.root
        for pattern, mapping in self.field_paths:
            if mapping and len(pattern) == len(path) and all(part in ("$", key) for part, key in zip(pattern, path)):
                return mapping
        return self.array if is_array else self.document


def decode(bson, type_map, is_packed_array=False):
    mappings = TypeMap(type_map)
    return read_container(PackedArray(bson) if is_packed_array else Document(bson), mappings, [])


def persistable_class(pclass):
    if not isinstance(pclass, Binary) or pclass.subtype != PCLASS_SUBTYPE:
        return None
    php_class = find_class(pclass.data)
    return php_class if php_class and php_class.kind == "class" and php_class.implements("Persistable") else None


def read_container(raw, type_map, path):
    if len(path) > MAX_DEPTH:
        raise refusal("the document is nested too deeply")
    reader = body_reader(raw.bson)
    is_array = isinstance(raw, PackedArray)
    mapping = type_map.mapping_at(path, is_array)
    if mapping == "bson":
        return raw
    fields = {}
    while not reader.is_done():
        name, value = reader.element()
        key = str(len(fields)) if is_array else name
        is_container = isinstance(value, (Document, PackedArray))
        fields[key] = read_container(value, type_map, [*path, key]) if is_container else value
    array = {array_key(key): value for key, value in fields.items()}
    if mapping == "array" or (mapping is None and is_array):
        return array
    if mapping != "object":
        mapping = persistable_class(fields.get("__pclass")) or mapping
    if not isinstance(mapping, PhpClass):
        return PhpObject(STD_CLASS, fields)
    instance = PhpObject(mapping)
    instance.bson_unserialize(array)
    return instance
