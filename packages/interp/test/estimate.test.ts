import { describe } from 'vitest';
import { chebyshevNodes, interpolate } from '../src/index.js';
import { testDefects } from './estimate-checks.js';

describe('equispaced nodes', () => testDefects(interpolate));
describe('Chebyshev nodes', () => testDefects(interpolate, chebyshevNodes));
