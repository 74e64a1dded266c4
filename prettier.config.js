export { default } from './tooling/config/prettier.mjs';
