using Mono.Cecil;
using Treadle.Compiler.Library;
using Treadle.Compiler.Objects;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Tests;

/// <summary>The table of substitutions names the framework's private members, so it is checked against the IL that is carried.</summary>
public class SubstitutionTests
{
    private static readonly ClrTypes Types = Toolchain.Shared.Types;
    private static readonly Substitutions Table = new(Types);

    [Fact]
    public void Every_replacement_fits_a_member_of_the_framework()
    {
        var rows = Substitutions.Marked(Types, typeof(ReplacesAttribute)).ToList();
        Assert.NotEmpty(rows);
        Assert.Empty(
            rows.Where(row => !ReplacementsOf(row.Type, row.Member).Any(found => found?.Definition == row.Method))
                .Select(row => $"{row.Type}.{row.Member}")
        );
    }

    [Fact]
    public void Every_hidden_member_that_the_library_reaches_exists()
    {
        var rows = Substitutions.Marked(Types, typeof(ReachesAttribute)).ToList();
        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.NotNull(Table.Reached(Close(Close(row.Method.DeclaringType), row.Method))));
    }

    private static ClrType[] Integers(int count) => [.. Enumerable.Repeat(Types.Int32, count)];

    private static ClrType Close(TypeDefinition type) => Types.Type(type, Integers(type.GenericParameters.Count));

    private static ClrMethod Close(ClrType owner, MethodDefinition method) =>
        Types.Method(owner, method, Integers(method.GenericParameters.Count));

    private static IEnumerable<ClrMethod?> ReplacementsOf(string type, string member)
    {
        ClrType owner = Close(Types.FindInFramework(type)!);
        return
        [
            .. owner
                .Definition!.Methods.Where(method => method.Name == member)
                .Select(method => Table.For(Close(owner, method))),
            .. owner
                .Definition.Fields.Where(field => field.Name == member)
                .Select(field => Table.For(Types.Field(owner, field))),
        ];
    }
}
