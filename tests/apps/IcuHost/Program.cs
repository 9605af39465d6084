Treadle.Contracts.BrowserHost.Start(typeof(Program).Assembly);
