[assembly: System.Runtime.Versioning.SupportedOSPlatform("browser")]

return await Task.Run(() => args.Length);
