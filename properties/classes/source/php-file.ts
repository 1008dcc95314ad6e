import { dirname } from 'node:path';
import phpParser from 'php-parser';
import { stringFromBytes } from '../../../reference/byte-string.js';
import { InputError } from '../../../vectors/input-error.js';
import { phpString } from '../../show/php-literals.js';

/** A stretch of a file in which a class's short name has one meaning. */
export interface NameScope {
  readonly line: number;
  readonly namespace: string;
  /** By the alias, in lower case. */
  readonly imports: Map<string, string>;
}

export interface PhpFile {
  /** Interfaces, traits and enums too. */
  readonly classes: readonly { readonly name: string; readonly hasAncestor: boolean }[];
  readonly scopes: readonly NameScope[];
  /** For a script, which does more than declare: the file without its other statements, line for line. */
  readonly declarations?: Buffer;
}

interface Token {
  readonly type: string;
  readonly text: string;
}

const IS_BLANK = /^T_(WHITESPACE|COMMENT|DOC_COMMENT|OPEN_TAG|INLINE_HTML)$/;
const OPENS = /^([{([]|T_(CURLY_OPEN|DOLLAR_OPEN_CURLY_BRACES))$/;
const CLOSES = /^[})\]]$/;
const DECLARES_CLASS = /^T_(CLASS|INTERFACE|TRAIT|ENUM)$/;
const STARTS_DECLARATION =
  /^([;}]|T_(NAMESPACE|USE|DECLARE|CONST|FUNCTION|CLASS|INTERFACE|TRAIT|ENUM|ABSTRACT|FINAL|READ_ONLY|ATTRIBUTE|CLOSE_TAG))$/;
const STARTS_INCLUDE = /^T_(REQUIRE|INCLUDE)/;

/** Reads only tokens, so that newer syntax and a file that does not compile are no obstacle. */
export function parsePhpFile(bytes: Buffer, path: string): PhpFile {
  const scopes: NameScope[] = [{ line: 0, namespace: '', imports: new Map() }];
  const classes: PhpFile['classes'][number][] = [];
  let [declarations, isScript, line] = ['', false, 1];
  for (const tokens of statementsOf(tokensOf(bytes))) {
    const words = tokens.filter(({ type }) => !IS_BLANK.test(type));
    const start = words[0]?.type ?? ';';
    const scope = scopes.at(-1) as NameScope;
    const text = words.map((word) => asUtf8(word.text)).join(' ');
    if (start === 'T_NAMESPACE')
      scopes.push({ line, namespace: /^\w+ ([^ ;{]+)/.exec(text)?.[1] ?? '', imports: new Map() });
    else if (start === 'T_USE') addImports(text, scope.imports);
    else classes.push(...classesIn(words, scope));
    const isKept = STARTS_DECLARATION.test(start);
    isScript ||= !isKept && !STARTS_INCLUDE.test(start);
    for (const token of tokens) {
      declarations += isKept || IS_BLANK.test(token.type) ? inCopyOf(path, token) : token.text.replace(/[^\n]/g, '');
      line += token.text.split('\n').length - 1;
    }
  }
  return { classes, scopes, ...(isScript && { declarations: Buffer.from(declarations, 'latin1') }) };
}

/** The tokens of some lines of code, without spaces and comments. */
export function wordsOf(code: string): string[] {
  return tokensOf(Buffer.from(`<?php ${code}`))
    .filter(({ type }) => !IS_BLANK.test(type))
    .map(({ text }) => asUtf8(text));
}

/** The full name that a docblock's class name has on that line. */
export function resolveName(name: string, scopes: readonly NameScope[], line: number): string {
  if (name.startsWith('\\')) return name.slice(1);
  const scope = scopes.findLast((each) => each.line <= line);
  const [first = '', ...rest] = name.split('\\');
  const imported = scope?.imports.get(first.toLowerCase());
  return (imported ? [imported, ...rest] : [scope?.namespace, name]).filter(Boolean).join('\\');
}

// As Latin-1, any bytes come back as they were.
function tokensOf(bytes: Buffer): Token[] {
  const source = bytes.toString('latin1');
  // The lexer knows only some of what an attribute may hold, and stops at a control character, which PHP takes in
  // the data after __halt_compiler(). So it is shown plainer text of the same length.
  const plain = source.replaceAll('#[', '@[').replace(/[^\t\n\r -~\x80-\xff]/g, ' ');
  const tokens: Token[] = [];
  let offset = 0;
  for (const token of new phpParser.Engine({ lexer: { short_tags: true } }).tokenGetAll(plain)) {
    const [type = '', { length } = ''] = typeof token === 'string' ? [token, token] : token;
    if (type === 'T_HALT_COMPILER') break;
    const text = source.slice(offset, (offset += length));
    tokens.push({ type: type === '@' && text === '#' ? 'T_ATTRIBUTE' : type, text });
  }
  const count = (wanted: string): number => tokens.filter(({ type }) => type === wanted).length;
  // The rest of the file would pass for text, and its classes would be left out in silence.
  if (count('T_START_HEREDOC') > count('T_END_HEREDOC')) throw new InputError('the end of a heredoc was not found');
  return tokens;
}

function asUtf8(text: string): string {
  return /[\x80-\xff]/.test(text) ? stringFromBytes(Buffer.from(text, 'latin1')) : text;
}

/** The statements of the top level, which the braces of a namespace are part of. */
function* statementsOf(tokens: readonly Token[]): Generator<Token[]> {
  let statement: Token[] = [];
  let [depth, isNamespace] = [0, false];
  for (const token of tokens) {
    statement.push(token);
    isNamespace ||= depth === 0 && token.type === 'T_NAMESPACE';
    const opensNamespace = isNamespace && token.type === '{';
    if (OPENS.test(token.type) && !opensNamespace) depth++;
    else if (CLOSES.test(token.type)) depth = Math.max(0, depth - 1);
    if (depth === 0 && (opensNamespace || /^([;}]|T_CLOSE_TAG)$/.test(token.type))) {
      yield statement;
      [statement, isNamespace] = [[], false];
    }
  }
  yield statement;
}

function addImports(statement: string, imports: Map<string, string>): void {
  if (/^use (function|const) /i.test(statement)) return;
  const [, prefix = '', list = ''] = /^use (?:(\S+) \{)?([^;}]*)/i.exec(statement) ?? [];
  for (const item of list.split(',')) {
    const [name = '', , alias = name.split('\\').at(-1)] = item.trim().split(' ');
    if (alias) imports.set(alias.toLowerCase(), `${prefix}${name}`.replace(/^\\/, ''));
  }
}

function classesIn(words: readonly Token[], { namespace }: NameScope): PhpFile['classes'] {
  return words.flatMap(({ type }, index) => {
    const [before, name, after] = [words[index - 1], words[index + 1], words[index + 2]];
    if (!DECLARES_CLASS.test(type) || name?.type !== 'T_STRING' || before?.type === 'T_DOUBLE_COLON') return [];
    const hasAncestor = type === 'T_CLASS' && /^T_(EXTENDS|IMPLEMENTS)$/.test(after?.type ?? '');
    return [{ name: [namespace, asUtf8(name.text)].filter(Boolean).join('\\'), hasAncestor }];
  });
}

function inCopyOf(path: string, { type, text }: Token): string {
  if (type !== 'T_DIR' && type !== 'T_FILE') return text;
  return Buffer.from(phpString(type === 'T_DIR' ? dirname(path) : path)).toString('latin1');
}
