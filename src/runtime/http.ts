export { serve } from "./http/serve.js";
