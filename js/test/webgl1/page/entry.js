// The layer alone, as a script for the tests' pages.
import { prefetchWasm } from '../../../src/converter/fetched.js';
import { converterOnDemand } from '../../../src/converter/on-demand.js';
import * as layer from '../../../src/webgl1/index.js';

globalThis.layer = { ...layer, getConverter: converterOnDemand(prefetchWasm('/converter.wasm'), '') };
