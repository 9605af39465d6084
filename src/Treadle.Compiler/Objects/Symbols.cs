using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Objects;

// What an Op.Symbol stands for. A Library.Feature is one too.

/// <summary>The number in the first word of a type's objects.</summary>
/// <param name="Creates">An object gets this number here, so the type's methods can be called.</param>
internal sealed record TypeId(ClrType Type, bool Creates);

/// <summary>The bytes of an object. A class has only the fields that the program uses.</summary>
internal sealed record InstanceSize(ClrType Type);

internal sealed record FieldOffset(ClrField Field, bool IsWritten);

/// <summary>The number that stands for a function in a delegate or a function pointer.</summary>
/// <param name="Delegate">Null for a function pointer.</param>
/// <param name="Method">A delegate's method.</param>
internal sealed record CodeAddress(Function Function, ClrType? Delegate = null, ClrMethod? Method = null);

/// <summary>Not a symbol, but a note on an Op.Keep: the host must have run this type's static constructor.</summary>
internal sealed record Initialized(ClrType Type);

// What a blob stands for, whose bytes the linker or the kernel writes. A static field stands for itself.

/// <summary>A type's <see cref="Library.TypeInfo"/>, which is also its <c>Type</c> object.</summary>
internal sealed record TypeObject(ClrType Type);

/// <summary>The one object of a class without fields, or what <c>Array.Empty</c> gives.</summary>
internal sealed record Singleton(ClrType Type);

/// <summary>Whether some static fields have been given their first values in this call.</summary>
internal sealed record InitializedFlag(object Fields);
