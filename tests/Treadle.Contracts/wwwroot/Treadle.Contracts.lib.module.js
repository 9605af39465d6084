// Stands for a UI library's initializer, which would throw in a worker.
document.documentElement.dataset.initializerRan = "true";
