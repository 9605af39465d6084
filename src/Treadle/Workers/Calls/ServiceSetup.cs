using Microsoft.Extensions.DependencyInjection;

namespace Treadle.Workers.Calls;

/// <summary>
/// Builds a worker's services on first use. Only code that sets them up refers to the container, so others trim it
/// away.
/// </summary>
internal abstract class ServiceSetup
{
    public abstract IServiceProvider Provider { get; }

    public static ServiceSetup From(Action<IServiceCollection> configure) =>
        new Container(new(configure, Shape.Void | Shape.TakesArgument));

    private sealed class Container(Function configure) : ServiceSetup
    {
        private IServiceProvider? provider;

        public override IServiceProvider Provider
        {
            get
            {
                lock (configure.Body)
                {
                    if (provider is null)
                    {
                        var services = new ServiceCollection();
                        configure.Invoke<IServiceCollection, None>(services);
                        provider = services.BuildServiceProvider();
                    }

                    return provider;
                }
            }
        }
    }
}
