import { testDefects } from '../../interp/test/estimate-checks.js';
import { sincInterpolate } from '../src/index.js';

testDefects(sincInterpolate);
