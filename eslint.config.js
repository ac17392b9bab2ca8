import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

export default defineConfig(
  { ignores: ['**/dist/', '**/_build/', '**/fixtures/', '**/test-results/', '.setup/', 'site/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['kernel/assets/**/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['schemas/**/*.ts', 'kernel/{src,bench}/**/*.ts', '{widgets,lab-extension}/src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
);
