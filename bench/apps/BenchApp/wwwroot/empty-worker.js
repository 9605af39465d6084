self.postMessage(0);
