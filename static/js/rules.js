// The choice of rules: shows only the fields that apply, and lets a preset be adjusted.

// Beside the options of an import, the rules' fields have a prefix.
const fieldOf = (form, name) => form.elements[`own-${name}`] ?? form.elements[name];

function showDependentFields(form) {
  for (const part of form.querySelectorAll("[data-when]")) {
    const field = fieldOf(form, part.dataset.when);
    part.hidden = String(field.type === "checkbox" ? field.checked : field.value) !== part.dataset.is;
  }
  const wantsRare = form.querySelector("[data-rare-methods]")?.checked ?? true;
  for (const group of form.querySelectorAll('[name$="method"] optgroup')) {
    group.hidden = !wantsRare && !group.querySelector(":checked");
  }
}

export function followRules(form) {
  const presets = JSON.parse(document.getElementById("preset-values")?.textContent ?? "{}");
  const { preset } = form.elements;
  let last = preset.value;
  form.addEventListener("change", ({ target }) => {
    if (target === preset) {
      // Rules of one's own begin as a copy of the preset that was chosen before.
      for (const [key, value] of Object.entries(presets[preset.value] ?? presets[last] ?? {})) {
        const field = fieldOf(form, key);
        if (field) field[typeof value === "boolean" ? "checked" : "value"] = value;
      }
      last = preset.value;
    }
    showDependentFields(form);
  });
  for (const button of form.querySelectorAll("[data-adjust]")) {
    button.addEventListener("click", () => {
      preset.value = button.dataset.adjust;
      for (const kind of ["input", "change"]) preset.dispatchEvent(new Event(kind, { bubbles: true }));
      fieldOf(form, "method").focus();
    });
  }
  showDependentFields(form);
}
