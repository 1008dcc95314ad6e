// The names that 0.4 added. Linking fails on a missing value, and compiling on a missing type.
export { toCodecValue, LAWS, type Law } from 'php-bson-conformance/suite';
export {
  invalidDocument,
  invalidValue,
  type DocumentOptions,
  type TypeMapOptions,
  phpOnlyValue,
  typeMap,
} from 'php-bson-conformance/generators';
export { phpImplementation, PHP_ADAPTER, type PhpOptions } from 'php-bson-conformance/php';
