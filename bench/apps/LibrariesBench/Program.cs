[assembly: System.Runtime.Versioning.SupportedOSPlatform("browser")]

// The suites call the [JSExport] methods of this app.
return;
