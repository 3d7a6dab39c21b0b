// Each of OpenCC's dictionaries is one string, with "|" between its entries and a space between an entry's two sides.
declare module "opencc-js/dict/*" {
  const entries: string;
  export default entries;
}
