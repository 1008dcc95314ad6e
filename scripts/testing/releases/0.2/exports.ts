// The names that 0.2 added. Linking fails on a missing value, and compiling on a missing type.
export { type DriverBson, type DriverDocument, PhpBridge } from 'php-bson-conformance/mongodb';
export { type EntryPoint, type ProblemReport } from 'php-bson-conformance/suite';
