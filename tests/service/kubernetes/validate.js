// node validate.js FILE...: checks each object against the Kubernetes API's schema of its kind.
const fs = require("fs");
const yaml = require("yaml");

for (const file of process.argv.slice(2)) {
  for (const document of yaml.parseAllDocuments(fs.readFileSync(file, "utf8"))) {
    if (document.errors.length > 0) throw document.errors[0];
    const object = document.toJS();
    const Model = require(`kubernetes-models/${object.apiVersion}/${object.kind}`)[object.kind];
    new Model(object).validate();
    console.log(object.kind);
  }
}
