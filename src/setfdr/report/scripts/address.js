// Each comparison and set has an address, so that Back works and a link can be passed on.

function addressOf(comparison, set = null) {
  const parts = { comparison: comparison.title, ...(set && { collection: set.collection, set: set.set }) };
  return `#${new URLSearchParams(parts)}`;
}

const goTo = (comparison, set) => location.assign(addressOf(comparison, set));

function addressed(result) {
  const parts = new URLSearchParams(location.hash.slice(1));
  const comparison = result.comparisons.find((each) => each.title === parts.get("comparison")) ?? result.comparisons[0];
  const set = comparison.sets.find((each) => each.set === parts.get("set") && each.collection === parts.get("collection"));
  return { comparison, set };
}
