// saxes is a CommonJS package. Imported on demand in the Lambdas' split bundle, it would lose its named exports.
export { SaxesParser } from "saxes";
