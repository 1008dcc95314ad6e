"""A starter adapter for php-bson-conformance. It needs Python 3.9 or later, and only the standard library.

Copy this file, fill in encode() and decode(), and run:

    npx php-bson-conformance check -- python3 adapter.py
"""

from __future__ import annotations

import base64
import json
import math
import os
import re
import sys
import sysconfig
import traceback
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO, Union

NAME = "my-port"
VERSION = "0.1"

# The suite sends only what these allow. Add more, one at a time, as your code learns them. This file is ready for
# "classes", "enums", "raw-bson", "byte-strings", "deprecated-types", "cycles", "shared-objects", "resources" and
# "decimal-bytes". The last one spares you a decimal parser.
FEATURES = ["encode", "decode"]

# "int" if decode() turns a BSON int64 into an int, as toPHP() does. "object" if it returns an Int64.
INT64 = "int"


def encode(value: Value) -> bytes:
    """Does what fromPHP() does. To refuse the value, raise PhpException(UNEXPECTED_VALUE, "why").

    Import your own modules inside these two functions. They can then import the types below from this file.
    """
    raise Skip("encode() is not written yet")


def decode(bson: bytes, type_map: PhpArray, is_packed_array: bool = False) -> Value:
    """Does what toPHP() does. find_class() looks up a name from the type map or from __pclass.

    Only "raw-bson" sets is_packed_array, which asks for what PackedArray::toPHP() does.
    """
    raise Skip("decode() is not written yet")


# ---- Your code goes above this line. Nothing below needs a change. ----

FIRST_PLUMBING_LINE = sys._getframe().f_lineno


# ---- Errors ----

UNEXPECTED_VALUE = "MongoDB\\Driver\\Exception\\UnexpectedValueException"
INVALID_ARGUMENT = "MongoDB\\Driver\\Exception\\InvalidArgumentException"


class PhpException(Exception):
    """An exception that PHP would throw, under its full PHP name."""

    def __init__(self, class_name: str, message: str = "") -> None:
        super().__init__(message)
        self.class_name = class_name


class Skip(Exception):
    """The case can't be tried. The report counts it, and never as a pass."""


class WrongResultType(Exception):
    """encode() or decode() returned something unfit. A TypeError would be mistaken for PHP's own."""


# ---- PHP classes ----

@dataclass(eq=False)
class PhpClass:
    """A class, with all that it inherits."""

    name: str
    kind: str = "class"  # Or "abstract", "interface", "trait" or "enum".
    parent: PhpClass | None = None
    interfaces: set[str] = field(default_factory=set)
    visibilities: dict[String, str] = field(default_factory=dict)
    enum_values: dict[str, Value] = field(default_factory=dict)
    hooks_throw: bool = False

    def implements(self, interface: str) -> bool:
        """Takes "Type", "Serializable", "Unserializable" or "Persistable". Every Serializable is a Type."""
        return interface in self.interfaces

    def is_a(self, other: PhpClass) -> bool:
        return self is other or (self.parent is not None and self.parent.is_a(other))

    def is_public(self, property_name: String) -> bool:
        return self.visibilities.get(property_name, "public") == "public"


STD_CLASS = PhpClass("stdClass")
CLASSES = {b"stdclass": STD_CLASS}


def find_class(name: String) -> PhpClass | None:
    """Finds a class as PHP does: in any ASCII case, with or without one leading backslash."""
    return CLASSES.get(class_key(name))


def class_key(name: String) -> bytes:
    # As bytes, because str.lower() would change letters beyond ASCII too.
    name_bytes = name.encode() if isinstance(name, str) else name
    return name_bytes.removeprefix(b"\\").lower()


# ---- PHP values ----

class NoData:
    """Differs from None, which a bsonSerialize() may return."""


@dataclass(eq=False)
class PhpObject:
    """Compares by identity, because an object can contain itself."""

    php_class: PhpClass = STD_CLASS
    properties: dict[String, Value] = field(default_factory=dict)  # Those that are not public too.
    hook_data: Value | NoData = field(default_factory=NoData)

    def bson_serialize(self) -> Value:
        self._throw_if_declared()
        return None if isinstance(self.hook_data, NoData) else self.hook_data

    def bson_unserialize(self, data: PhpArray) -> None:
        self._throw_if_declared()
        self.hook_data = data

    def _throw_if_declared(self) -> None:
        if self.php_class.hooks_throw:
            raise PhpException("DomainException", f"The hook of {self.php_class.name} throws")


@dataclass
class EnumCase:
    php_class: PhpClass
    name: str

    @property
    def value(self) -> Value:
        """None if the enum is not backed."""
        return self.php_class.enum_values[self.name]


@dataclass
class Resource:
    pass


@dataclass
class Document:
    bson: bytes


@dataclass
class PackedArray:
    bson: bytes


@dataclass
class Int64:
    value: int


@dataclass
class ObjectId:
    data: bytes


@dataclass
class Binary:
    data: bytes
    subtype: int


@dataclass
class UTCDateTime:
    milliseconds: int


@dataclass
class Decimal128:
    text: str


@dataclass
class Decimal128Bytes:
    """Takes the place of Decimal128 with "decimal-bytes". These are the 16 bytes that BSON holds."""

    data: bytes


@dataclass
class Regex:
    pattern: str
    flags: str


@dataclass
class Timestamp:
    seconds: int
    increment: int


@dataclass
class Javascript:
    code: str
    scope: PhpObject | None = None


@dataclass
class MinKey:
    pass


@dataclass
class MaxKey:
    pass


@dataclass
class Symbol:
    text: str


@dataclass
class Undefined:
    pass


@dataclass
class DBPointer:
    collection: str
    object_id: ObjectId


# A PHP string arrives as bytes only if it is not UTF-8.
String = Union[str, bytes]
# As in PHP, "7" arrives as the int key 7.
Key = Union[int, String]
# Every array arrives as a dict, because to tell which are packed is the codec's job. You may return a list too.
PhpArray = dict[Key, "Value"]
Value = Union[
    None, bool, int, float, String, PhpArray, list["Value"], PhpObject, EnumCase, Resource, Document, PackedArray,
    Int64, ObjectId, Binary, UTCDateTime, Decimal128, Decimal128Bytes, Regex, Timestamp, Javascript, MinKey, MaxKey,
    Symbol, Undefined, DBPointer,
]


def array_key(key: String) -> Key:
    """The key that PHP stores for $array[$key]: "7" becomes 7, and "07" stays as it is."""
    if isinstance(key, str) and re.fullmatch("0|-?[1-9][0-9]{0,18}", key) and -2**63 <= int(key) < 2**63:
        return int(key)
    return key


# ---- From the protocol's JSON to values ----

JsonObject = dict[str, Any]


class ValueReader:
    """Reads the values of one request."""

    def __init__(self) -> None:
        self.enclosing_objects: list[PhpObject] = []
        self.shared_objects: dict[str, PhpObject] = {}

    def read(self, notation: Any) -> Value:
        if notation is None or isinstance(notation, (bool, int, str)):
            return notation
        if isinstance(notation, list):
            return {index: self.read(element) for index, element in enumerate(notation)}
        if "$array" in notation:
            return {array_key(read_string(key)): self.read(element) for key, element in notation["$array"]}
        if "$object" in notation:
            return self.read_shared_object(notation) if notation.get("shared") else self.read_object(notation)
        if "$ancestor" in notation:
            levels_up: int = notation["$ancestor"]
            return self.enclosing_objects[-1 - levels_up]
        if "$code" in notation:
            scope = self.read_object(notation["$scope"]) if "$scope" in notation else None
            return Javascript(notation["$code"], scope)
        return read_leaf(notation)

    def read_object(self, notation: JsonObject) -> PhpObject:
        instance = PhpObject(declared_class(notation["$object"]))
        self.enclosing_objects.append(instance)
        for name, value in notation.get("props", []):
            instance.properties[read_string(name)] = self.read(value)
        if "data" in notation:
            instance.hook_data = self.read(notation["data"])
        return self.enclosing_objects.pop()

    def read_shared_object(self, notation: JsonObject) -> PhpObject:
        text = json.dumps(notation)
        if text not in self.shared_objects:
            self.shared_objects[text] = self.read_object(notation)
        return self.shared_objects[text]


def read_string(notation: Any) -> String:
    return notation if isinstance(notation, str) else bytes.fromhex(notation["$bytes"])


def read_leaf(notation: JsonObject) -> Value:
    tag = next((key for key in notation if key.startswith("$")), "")
    body: Any = notation.get(tag)
    if tag == "$int":
        return int(body)
    if tag == "$numberDouble":
        return float(body)
    if tag == "$bytes":
        return bytes.fromhex(body)
    if tag == "$enum":
        return EnumCase(declared_class(body), notation["case"])
    if tag == "$resource":
        return Resource()
    if tag == "$document":
        return Document(bytes.fromhex(body))
    if tag == "$packedArray":
        return PackedArray(bytes.fromhex(body))
    if tag == "$numberLong":
        return Int64(int(body))
    if tag == "$oid":
        return ObjectId(bytes.fromhex(body))
    if tag == "$binary":
        return Binary(base64.b64decode(body["base64"]), int(body["subType"], 16))
    if tag == "$date":
        return UTCDateTime(int(body["$numberLong"]))
    if tag == "$numberDecimal":
        return Decimal128(body)
    if tag == "$decimalBytes":
        return Decimal128Bytes(bytes.fromhex(body))
    if tag == "$regularExpression":
        return Regex(body["pattern"], body["options"])
    if tag == "$timestamp":
        return Timestamp(body["t"], body["i"])
    if tag == "$minKey":
        return MinKey()
    if tag == "$maxKey":
        return MaxKey()
    if tag == "$symbol":
        return Symbol(body)
    if tag == "$undefined":
        return Undefined()
    if tag == "$dbPointer":
        return DBPointer(body["$ref"], ObjectId(bytes.fromhex(body["$id"]["$oid"])))
    raise Skip(f"the adapter can't build {tag}")


def declared_class(name: str) -> PhpClass:
    php_class = find_class(name)
    if php_class is None:
        raise Skip(f"the adapter has no class {name}")
    return php_class


def declare_class(declaration: JsonObject) -> None:
    php_class = PhpClass(declaration["name"], declaration.get("kind", "class"))
    if "extends" in declaration:
        parent = declared_class(declaration["extends"])
        php_class.parent = parent
        php_class.interfaces.update(parent.interfaces)
        php_class.visibilities.update(parent.visibilities)
        php_class.hooks_throw = parent.hooks_throw
    php_class.interfaces.update(declaration.get("implements", []))
    if php_class.implements("Persistable"):
        php_class.interfaces.update(["Serializable", "Unserializable"])
    if php_class.implements("Serializable"):
        php_class.interfaces.add("Type")
    php_class.visibilities.update(declaration.get("properties", []))
    php_class.enum_values = {name: ValueReader().read(value) for name, value in declaration.get("cases", [])}
    php_class.hooks_throw = declaration.get("throws", php_class.hooks_throw)
    CLASSES[class_key(php_class.name)] = php_class


# ---- From values to the protocol's JSON ----

def write_value(value: Value, enclosing_objects: tuple[PhpObject, ...] = ()) -> Any:
    if isinstance(value, list):
        return [write_value(element, enclosing_objects) for element in value]
    if isinstance(value, dict):
        return {"$array": [[write_key(key), write_value(value[key], enclosing_objects)] for key in value]}
    if isinstance(value, PhpObject):
        return write_object(value, enclosing_objects)
    if isinstance(value, Javascript) and value.scope is not None:
        return {"$code": value.code, "$scope": write_value(value.scope, enclosing_objects)}
    return write_leaf(value)


def write_object(instance: PhpObject, enclosing_objects: tuple[PhpObject, ...]) -> JsonObject:
    if instance in enclosing_objects:
        return {"$ancestor": enclosing_objects.index(instance)}
    nearest_first = (instance, *enclosing_objects)
    notation: JsonObject = {
        "$object": instance.php_class.name,
        "props": [[write_key(name), write_value(value, nearest_first)] for name, value in instance.properties.items()],
    }
    if not isinstance(instance.hook_data, NoData):
        notation["data"] = write_value(instance.hook_data, nearest_first)
    return notation


def write_key(key: Key) -> Any:
    return write_leaf(str(key) if isinstance(key, int) else key)


def write_leaf(value: Value) -> Any:
    if value is None or isinstance(value, (bool, str)):
        return value
    if isinstance(value, int):
        return value if -2**31 <= value < 2**31 else {"$int": str(value)}
    if isinstance(value, float):
        return {"$numberDouble": float_text(value)}
    if isinstance(value, bytes):
        return {"$bytes": value.hex()}
    if isinstance(value, EnumCase):
        return {"$enum": value.php_class.name, "case": value.name}
    if isinstance(value, Resource):
        return {"$resource": True}
    if isinstance(value, Document):
        return {"$document": value.bson.hex()}
    if isinstance(value, PackedArray):
        return {"$packedArray": value.bson.hex()}
    if isinstance(value, Int64):
        return {"$numberLong": str(value.value)}
    if isinstance(value, ObjectId):
        return {"$oid": value.data.hex()}
    if isinstance(value, Binary):
        return {"$binary": {"base64": base64.b64encode(value.data).decode(), "subType": f"{value.subtype:02x}"}}
    if isinstance(value, UTCDateTime):
        return {"$date": {"$numberLong": str(value.milliseconds)}}
    if isinstance(value, Decimal128):
        return {"$numberDecimal": value.text}
    if isinstance(value, Decimal128Bytes):
        return {"$decimalBytes": value.data.hex()}
    if isinstance(value, Regex):
        return {"$regularExpression": {"pattern": value.pattern, "options": value.flags}}
    if isinstance(value, Timestamp):
        return {"$timestamp": {"t": value.seconds, "i": value.increment}}
    if isinstance(value, Javascript):
        return {"$code": value.code}
    if isinstance(value, MinKey):
        return {"$minKey": 1}
    if isinstance(value, MaxKey):
        return {"$maxKey": 1}
    if isinstance(value, Symbol):
        return {"$symbol": value.text}
    if isinstance(value, Undefined):
        return {"$undefined": True}
    if isinstance(value, DBPointer):
        return {"$dbPointer": {"$ref": value.collection, "$id": write_leaf(value.object_id)}}
    raise WrongResultType(f"decode() returned a value of type {type(value).__name__}, which is not a PHP value")


def float_text(number: float) -> str:
    if math.isnan(number):
        return "NaN"
    if math.isinf(number):
        return "Infinity" if number > 0 else "-Infinity"
    return str(number)


# ---- Requests and answers ----

def answer(request: JsonObject) -> JsonObject:
    if request["op"] == "start":
        for declaration in request["classes"]:
            declare_class(declaration)
        return {"protocol": 1, "name": NAME, "version": VERSION, "features": FEATURES, "int64": INT64}
    try:
        if request["op"] == "encode":
            return answer_encode(request)
        if request["op"] == "decode":
            return answer_decode(request)
        raise Skip(f"the adapter has no operation {request['op']}")
    except Skip as skip:
        return {"skip": str(skip)}
    except Exception as error:
        return {"error": describe_error(error)}


def answer_encode(request: JsonObject) -> JsonObject:
    bson = encode(ValueReader().read(request["value"]))
    if not isinstance(bson, (bytes, bytearray, memoryview)):
        raise WrongResultType(f"encode() returned a value of type {type(bson).__name__}, and not bytes")
    return {"bson": bson.hex()}


def answer_decode(request: JsonObject) -> JsonObject:
    bson = bytes.fromhex(request["bson"])
    type_map = ValueReader().read(request.get("typeMap", []))
    if not isinstance(type_map, dict):
        raise Skip("the type map is not an array")
    if request.get("as") == "packedArray":
        return {"value": write_value(decode(bson, type_map, is_packed_array=True))}
    return {"value": write_value(decode(bson, type_map))}


def describe_error(error: Exception) -> JsonObject:
    class_name = error.class_name if isinstance(error, PhpException) else type(error).__name__
    description: JsonObject = {"class": class_name, "message": str(error)}
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        file = frame.f_code.co_filename
        if not is_plumbing(file, line) and not is_standard_library(file):
            description["at"] = {"file": file.removeprefix(os.getcwd() + os.sep), "line": line}
            break
    return description


def is_plumbing(file: str, line: int) -> bool:
    return file == __file__ and line >= FIRST_PLUMBING_LINE


STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))


def is_standard_library(file: str) -> bool:
    # Frozen modules and the generated methods of dataclasses have names such as "<string>".
    if file.startswith("<"):
        return True
    # Installed packages may lie inside the library's folder, and yours may be one of them.
    return Path(file).is_relative_to(STANDARD_LIBRARY) and "site-packages" not in Path(file).parts


def reserve_standard_output() -> BinaryIO:
    """Returns the stream for answers. Whatever else is printed, even by C code, goes to standard error."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return answers


def main() -> None:
    # A value may be 110 levels deep, and each level takes several calls.
    sys.setrecursionlimit(5000)
    with reserve_standard_output() as answers:
        for line in sys.stdin.buffer:
            if line.strip():
                request = json.loads(line)
                answers.write(json.dumps({"id": request["id"], **answer(request)}).encode() + b"\n")
                answers.flush()


if __name__ == "__main__":
    # Your modules may import this file by name. With two copies of it in use, isinstance() would fail on its types.
    sys.modules.setdefault(Path(__file__).stem, sys.modules[__name__]).main()
