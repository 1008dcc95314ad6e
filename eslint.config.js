import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/testing/**'];

/** Imports go up the list reference, vectors, properties, scripts, and never down. */
const forbidImports = (files, ...patterns) => ({
  files: [files],
  ignores: TESTS,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

/** The folders of properties/, each of which imports only from those before it. */
const LAYERS = [
  'cases',
  'fixed-cases',
  'implementations',
  'php',
  'show',
  'generators',
  'answers',
  'laws',
  'classes',
  'gate',
  'report',
  'stored',
  'runner',
  'mutants',
];

const layerOf = (folder) => ({
  regex: `\\.\\./(${[...LAYERS.slice(LAYERS.indexOf(folder) + 1), 'scripts'].join('|')})/`,
  message: `In properties/, imports go up this list: ${LAYERS.join(', ')}.`,
});

const NO_STEPS = { regex: 'stored/steps/', message: 'Only the loaders know of older formats.' };
const NO_TOOLS = { regex: '/(dev|mutants)/', message: 'Our own tools do not ship.' };

const VERDICT = 'properties/gate/{verdict,expectations}.ts';
const NO_PROBLEMS = 'The verdict follows from the results and the baseline. It sees no problem.';

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['**/*.ts'],
    ignores: TESTS,
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: TESTS,
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
  },
  { files: ['**/*.mjs'], languageOptions: { globals: { console: 'readonly', process: 'readonly' } } },
  forbidImports('reference/**', {
    regex: '^(?!\\./|\\.\\./[\\w-]+\\.js$|node:|bson$)',
    message: 'The codec imports only bson.',
  }),
  forbidImports('vectors/**', { regex: '/(properties|scripts)/', message: 'vectors/ imports only from reference/.' }),
  forbidImports('properties/**', { regex: '/scripts/', message: 'properties/ never imports from scripts/.' }, NO_STEPS),
  LAYERS.map((folder) => forbidImports(`properties/${folder}/**`, layerOf(folder), NO_STEPS)),
  forbidImports('properties/stored/**', layerOf('stored'), {
    regex: '\\.\\./(answers|laws|report|gate/(?!outcomes|selection))',
    allowTypeImports: true,
    message: 'A stored file is converted by itself, and nothing of a run has a say.',
  }),
  forbidImports('scripts/**', NO_STEPS, NO_TOOLS),
  forbidImports('scripts/dump/**', NO_STEPS, NO_TOOLS, {
    regex: '/cli/',
    message: 'The reader of dumps knows no command.',
  }),
  forbidImports('scripts/dev/**', NO_STEPS),
  forbidImports(VERDICT, { regex: '^(?!\\./(expectations|outcomes|results)\\.js$)', message: NO_PROBLEMS }),
  {
    files: [VERDICT],
    rules: {
      'no-restricted-syntax': ['error', { selector: 'Identifier[name=/problem|^failures$/i]', message: NO_PROBLEMS }],
    },
  },
);
