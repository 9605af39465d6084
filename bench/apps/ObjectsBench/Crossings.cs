using System.Runtime.InteropServices.JavaScript;
using Treadle;

namespace ObjectsBench;

/// <summary>Kernels that do little but take objects in or hand them back.</summary>
public static partial class Crossings
{
    private const int Count = 100_000;

    private static readonly List<Sale> Sales = Make();

    [JSExport]
    public static double Query(bool compiled) => compiled ? QueryInKernel(Sales) : Query(Sales);

    [JSExport]
    public static double Loop(bool compiled) => compiled ? LoopInKernel(Sales) : Loop(Sales);

    [JSExport]
    public static double Create(bool compiled) => (compiled ? MakeInKernel() : Make())[^1].Price;

    [JSExport]
    public static double SmallCalls(bool compiled)
    {
        List<Sale> few = Sales[..3];
        double sum = 0;
        for (int i = 0; i < 10_000; i++)
        {
            sum += compiled ? LoopInKernel(few) : Loop(few);
        }

        return sum;
    }

    private static double Query(List<Sale> sales) =>
        sales.Where(sale => sale.Quantity > 2).Sum(sale => sale.Price * sale.Quantity);

    private static double Loop(List<Sale> sales)
    {
        double sum = 0;
        foreach (Sale sale in sales)
        {
            sum += sale.Quantity > 2 ? sale.Price * sale.Quantity : 0;
        }

        return sum;
    }

    private static List<Sale> Make()
    {
        var sales = new List<Sale>();
        for (int i = 0; i < Count; i++)
        {
            sales.Add(new(i, i % 7, i * 0.25));
        }

        return sales;
    }

    [Kernel]
    private static double QueryInKernel(List<Sale> sales) => Query(sales);

    [Kernel]
    private static double LoopInKernel(List<Sale> sales) => Loop(sales);

    [Kernel]
    private static List<Sale> MakeInKernel() => Make();

    private sealed record Sale(int Id, int Quantity, double Price);
}
