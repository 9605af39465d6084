using Microsoft.Extensions.DependencyInjection.Extensions;
using Treadle;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Registers Treadle with an app's container.</summary>
public static class TreadleServiceCollectionExtensions
{
    /// <summary>
    /// Registers a <see cref="WorkerPool"/> as a singleton: <see cref="WorkerPool.Shared"/>, or one of its own if there
    /// are options.
    /// </summary>
    public static IServiceCollection AddTreadle(
        this IServiceCollection services,
        Action<WorkerPoolOptions>? configure = null
    )
    {
        ArgumentNullException.ThrowIfNull(services);
        if (configure is null)
        {
            services.TryAddSingleton(_ => WorkerPool.Shared);
            return services;
        }

        var options = new WorkerPoolOptions();
        configure(options);
        return services.Replace(ServiceDescriptor.Singleton(_ => new WorkerPool(options)));
    }
}
