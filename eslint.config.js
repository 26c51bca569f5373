import js from '@eslint/js';
import globals from 'globals';

const markup = ['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
  property,
  message: 'Build nodes with el(), so that text stays text.',
}));

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, Chart: 'readonly' } },
    rules: {
      'max-len': ['error', 100],
      curly: 'error',
      eqeqeq: 'error',
      'max-lines': ['error', 300],
      'max-lines-per-function': ['error', 100],
      'no-restricted-properties': ['error', ...markup],
      'prefer-const': 'error',
    },
  },
];
