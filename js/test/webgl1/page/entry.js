// The layer alone, as a script for the tests' pages.
import { fetchedWasm } from '../../../src/converter/fetched.js';
import { converterOnDemand } from '../../../src/converter/on-demand.js';
import * as layer from '../../../src/webgl1/index.js';

globalThis.layer = { ...layer, getConverter: converterOnDemand(fetchedWasm('/converter.wasm'), '') };
