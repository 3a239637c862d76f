// The preview of a new election: its choice of rules.
import { followRules } from "./rules.js";

followRules(document.getElementById("import"));
