// A light worker that reads inputs and runs a kernel on their chunks. It loads no .NET runtime.
import { serve } from "../pool/serve.js";
import { handlers } from "./lanes.js";

serve(handlers);
