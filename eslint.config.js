import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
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
  'php',
  'show',
  'generators',
  'answers',
  'laws',
  'classes',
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
  {
    files: ['{vectors,properties,scripts}/**/*.ts'],
    ignores: TESTS,
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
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
