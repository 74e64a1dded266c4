#!/usr/bin/env node
// Builds the package in the current folder into its dist.
import { build } from 'tsup';
import { bundleOptions } from './tsup.mjs';
import { entryPoints } from './workspace.mjs';

await build({ ...bundleOptions, entry: entryPoints('.').map((name) => `src/${name}.ts`) });
