// dist/auto.standalone.js, which is `glsl-multiview/auto`. The wasm is inside it, and is unpacked when first needed.
import { install } from '../auto/index.js';
import { embeddedWasm } from '../converter/embedded.js';
import { converterOnDemand } from '../converter/on-demand.js';

const CURE = "Allow 'wasm-unsafe-eval' in the page's Content-Security-Policy.";

// A server that renders the app imports this too.
if (typeof document !== 'undefined') install(converterOnDemand(() => new WebAssembly.Module(embeddedWasm()), CURE));
