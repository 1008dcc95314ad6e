import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/testing/**'];

/** Imports go up the list reference, vectors, properties, scripts, and never down. */
const forbidImports = (folder, regex, message) => ({
  files: [`${folder}/**`],
  ignores: TESTS,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

/** The folders of properties/, each of which imports only from those before it. */
const LAYERS = [
  'cases',
  'fixed-cases',
  'implementations',
  'show',
  'generators',
  'answers',
  'laws',
  'report',
  'runner',
  'mutants',
];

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
  { files: ['**/*.mjs'], languageOptions: { globals: { console: 'readonly', process: 'readonly' } } },
  forbidImports('reference', '^(?!\\./|\\.\\./[\\w-]+\\.js$|node:|bson$)', 'The codec imports only bson.'),
  forbidImports('vectors', '/(properties|scripts)/', 'vectors/ imports only from reference/.'),
  forbidImports('properties', '/scripts/', 'properties/ never imports from scripts/.'),
  LAYERS.map((folder, index) =>
    forbidImports(
      `properties/${folder}`,
      `\\.\\./(${[...LAYERS.slice(index + 1), 'scripts'].join('|')})/`,
      `In properties/, imports go up this list: ${LAYERS.join(', ')}.`,
    ),
  ),
);
