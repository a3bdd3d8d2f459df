// The API's names in a metrologist's words.

/** @type {Record<string, string>} */
const WORDS = {
  weighted_mean: "Weighted mean",
  mean: "Arithmetic mean",
  assigned: "Assigned value",
  linear_trend: "Weighted mean along a linear drift",
  median: "Median, by Monte Carlo",
  sample_median: "Median of the values",
  dersimonian_laird: "DerSimonian–Laird",
  mandel_paule: "Mandel–Paule",
  reml: "Restricted maximum likelihood",
  power_moderated_mean: "Power-moderated mean",
  linear_pool: "Linear pool",
  hierarchical_bayes: "Hierarchical Bayesian model",
  algorithm_a: "Algorithm A of ISO 13528",
  laboratory_effects: "Laboratory effects over all loops",

  exclusion: "Outliers",
  stepwise: "Remove whichever lowers χ² most, until it passes",
  largest_consistent_subset: "Keep the largest consistent subset",
  en: "Remove the largest |En|, until χ² passes",
  cut_off: "Cut-off of the weights",
  bootstrap: "Take uncertainties from a bootstrap",
  effects: "Laboratory effects",
  dark_uncertainty_scale: "Prior median of the dark uncertainty",
  dark_uncertainty_in_doe: "Count the dark uncertainty in each degree of equivalence",
  uncertainty: "Uncertainty of the reference value",
  doe_uncertainty: "Uncertainty of a degree of equivalence",
  propagated: "From the stated uncertainties",
  dispersion: "From the scatter of the results",
  larger: "The larger of the two",
  independent: "As if independent of the reference value",
  leave_one_out: "Compare each laboratory with the others alone",
  significance: "Significance level",
  same_lab_correlation: "Correlation between one laboratory's results",
  reference_date: "Reference date",
  link_correlation: "Correlation between a laboratory's two results",
  link_uncertainties: "Uncertainties of the link",
  linking_labs: "Linking laboratories",
  weighted_difference: "Weighted difference",
  least_squares: "Least squares",

  lab: "Laboratory",
  standard_uncertainty: "Standard uncertainty",
  expanded_uncertainty: "Expanded uncertainty",
  coverage_factor: "Coverage factor",
  half_width: "Half-width",
  type_a: "Type A",
  type_b: "Type B",
  in_reference: "In the reference value",
  in_doe: "Judged",
  dof: "Degrees of freedom",
  u: "Standard uncertainty u",
  U: "Expanded uncertainty U",
  k: "Coverage factor k",
  relative_u: "Relative standard uncertainty",
  relative_U: "Relative expanded uncertainty",
  relative_type_a: "Relative type A",
  relative_type_b: "Relative type B",
  relative_u_part: "Relative part of the uncertainty",
  relative_sd: "Relative standard deviation",
  u_part: "Part of the uncertainty",
  u_mean: "Asymmetric: take the mean",
  u_larger: "Asymmetric: take the larger",
  sd: "Standard deviation",
  n: "Number of readings",
  lower: "Lower limit",
  upper: "Upper limit",
  name: "Component",
  qualifier: "Sign, such as <",
};

/**
 * A name that is not listed, such as that of a new method, is spelled out.
 * @param {string} name
 */
export const wordsFor = (name) =>
  Object.hasOwn(WORDS, name)
    ? String(WORDS[name])
    : name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");

/**
 * A message of the service, without its path into the JSON, and with the labels of this page.
 * What stands in quotes is the user's own, and stays.
 * @param {string} message
 */
export const inPlainWords = (message) =>
  message
    .replace(/^[a-z_]+(?:[.[][\w.[\]]*)?(?: \((.*)\))?: /, (_, owner) =>
      owner ? `${owner}: ` : "",
    )
    .replace(", without quotes", ", such as 1234.5")
    .replace(/"[^"]*"|\b[a-z]+(?:_[a-z]+)+\b/g, (name) =>
      Object.hasOwn(WORDS, name) ? `“${wordsFor(name)}”` : name,
    );

/**
 * A point's name that never breaks between a number and its unit.
 * @param {string} name
 */
export const unbroken = (name) => name.replace(/(?<=\d) (?=\S{1,3}(?:[ ,]|$))/g, "\u00a0");
