// dist/auto.standalone.js, which is `glsl-multiview/auto`. The wasm is inside it, and is unpacked when first needed.
import { install } from '../auto/index.js';
import { embeddedWasm } from '../converter/embedded.js';

const FIX = "Allow 'wasm-unsafe-eval' in the page's Content-Security-Policy.";

// A server that renders the app imports this too.
if (typeof document !== 'undefined') install({ load: async () => embeddedWasm(), loadNow: embeddedWasm }, FIX);
