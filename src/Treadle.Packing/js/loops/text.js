// Values as .NET writes them into a string, in the invariant culture.

/** The fewest digits that give the number back. @param {number} value @param {boolean} isSingle */
export function real(value, isSingle) {
  if (!value || !isFinite(value)) return Object.is(value, -0) ? "-0" : String(value);
  let shortest = value.toExponential();
  for (let places = 8; isSingle && places >= 0; places--) {
    if (Math.fround(Number(value.toExponential(places))) === Math.fround(value)) shortest = value.toExponential(places);
  }
  const [digits, power] = shortest.split("e");
  return Number(power) > -5 && Number(power) < (isSingle ? 9 : 17)
    ? String(Number(shortest))
    : `${digits}E${power[0]}${power.slice(1).padStart(2, "0")}`;
}

/** @param {number | bigint} value @param {[string, number | bigint][]} members Sorted by their bits. @param {boolean} isFlags */
export function enumName(value, members, isFlags) {
  let rest = BigInt(value);
  const exact = members.find(([, bits]) => BigInt(bits) === rest);
  if (exact || !isFlags) return exact?.[0] ?? String(value);
  const names = [];
  for (const [name, bits] of members.slice().reverse()) {
    if (!bits || (rest & BigInt(bits)) !== BigInt(bits)) continue;
    rest &= ~BigInt(bits);
    names.unshift(name);
  }
  return (!rest && names.join(", ")) || String(value);
}
