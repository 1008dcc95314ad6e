import { markup, type Markup } from './markup.js';

export interface JunitResult {
  readonly kind: 'failure' | 'error' | 'skipped';
  readonly type?: string;
  readonly message: string;
  readonly details?: readonly string[];
}

export interface JunitCase {
  readonly classname: string;
  readonly name: string;
  /** A test that passed has none. */
  readonly result?: JunitResult;
  readonly output?: readonly string[];
}

export interface JunitSuite {
  readonly name: string;
  readonly properties: Readonly<Record<string, number>>;
  readonly cases: readonly JunitCase[];
  readonly output?: readonly string[];
}

/** A report holds no times, and readers need the attribute, so each is 0. */
export function junitXml(suites: readonly JunitSuite[]): string {
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="php-bson-conformance" time="0">
${suites.map(suiteXml)}</testsuites>
`.source;
}

function suiteXml({ name, properties, cases, output }: JunitSuite): Markup {
  const count = (kind: JunitResult['kind']): number => cases.filter(({ result }) => result?.kind === kind).length;
  return markup`  <testsuite name="${name}" tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}" time="0">
    <properties>${Object.entries(properties).map(([key, value]) => markup`<property name="${key}" value="${value}"/>`)}</properties>
${cases.map(caseXml)}${output && markup`    ${outputXml(output)}\n`}  </testsuite>
`;
}

function caseXml({ classname, name, result, output }: JunitCase): Markup {
  return markup`    <testcase classname="${classname}" name="${name}" time="0">${result && resultXml(result)}${output && outputXml(output)}</testcase>\n`;
}

function resultXml({ kind, type, message, details = [] }: JunitResult): Markup {
  return markup`<${kind}${type && markup` type="${type}"`} message="${message}">${details.join('\n')}</${kind}>`;
}

function outputXml(lines: readonly string[]): Markup {
  return markup`<system-out>${lines.join('\n')}</system-out>`;
}
