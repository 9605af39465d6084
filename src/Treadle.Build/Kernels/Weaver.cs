using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Build.Kernels;

/// <summary>
/// Puts compiled kernels into their assembly, each as a class that holds its bytes. A kernel that only a trimmed method
/// refers to is trimmed with it.
/// </summary>
internal sealed class Weaver(BuildContext context)
{
    private const string Prefix = "<Treadle>";

    private readonly ModuleDefinition module = context.Module;
    private readonly References references = new(context);

    public void Weave(List<(FoundKernel Found, CompiledKernel Compiled)> kernels)
    {
        // Before any type is added.
        List<MethodDefinition> generic =
        [
            .. module
                .GetTypes()
                .SelectMany(type => type.Methods)
                .Where(method =>
                    (method.HasGenericParameters || method.DeclaringType.HasGenericParameters)
                    && KernelFinder.IsKernel(method)
                ),
        ];
        var prologues = new Prologue(module, references, NewStruct);
        var catalogued = new List<(FoundKernel, FieldDefinition)>();
        foreach ((int index, (FoundKernel found, CompiledKernel compiled)) in kernels.Index())
        {
            FieldDefinition instance = DefineKernel($"Kernel{index}", found.Entry, compiled);
            if (found.IsCatalogued)
            {
                catalogued.Add((found, instance));
            }
            else
            {
                prologues.Add(found.Entry.Method.Definition, instance);
            }
        }

        generic.ForEach(method => prologues.Add(method, null));
        if (catalogued.Count > 0)
        {
            DefineCatalog(catalogued);
        }

        IgnoreAccessChecks();
    }

    private static ILProcessor Override(TypeDefinition type, MethodReference inherited)
    {
        var method = new MethodDefinition(
            inherited.Name,
            MethodAttributes.Family | MethodAttributes.Virtual | MethodAttributes.HideBySig,
            inherited.ReturnType
        );
        inherited.Parameters.ToList().ForEach(parameter => method.Parameters.Add(new(parameter.ParameterType)));
        type.Methods.Add(method);
        return method.Body.GetILProcessor();
    }

    private TypeDefinition NewType(
        string name,
        TypeReference parent,
        TypeAttributes attributes = default,
        string space = ""
    )
    {
        var type = new TypeDefinition(
            space,
            space == "" ? Prefix + name : name,
            TypeAttributes.Sealed | TypeAttributes.BeforeFieldInit | attributes,
            parent
        );
        module.Types.Add(type);
        return type;
    }

    private TypeDefinition NewStruct(string name) =>
        NewType(
            name,
            module.ImportReference(references.Framework("System.ValueType")),
            TypeAttributes.SequentialLayout
        );

    private MethodDefinition NewConstructor(TypeDefinition type, bool isStatic = false)
    {
        MethodAttributes attributes =
            MethodAttributes.SpecialName | MethodAttributes.RTSpecialName | MethodAttributes.HideBySig;
        attributes |= isStatic ? MethodAttributes.Static | MethodAttributes.Private : MethodAttributes.Public;
        var constructor = new MethodDefinition(isStatic ? ".cctor" : ".ctor", attributes, module.TypeSystem.Void);
        type.Methods.Add(constructor);
        return constructor;
    }

    /// <returns>The static field that holds the kernel.</returns>
    private FieldDefinition DefineKernel(string name, KernelEntry entry, CompiledKernel compiled)
    {
        TypeDefinition type = NewType(name, module.ImportReference(references.Treadle("KernelModule")));
        byte[] bytes = ImageWriter.Write(entry, compiled);
        TypeDefinition storage = NewStruct(name + "Image");
        (storage.ClassSize, storage.PackingSize) = (bytes.Length, 1);
        var image = new FieldDefinition(
            "Image",
            FieldAttributes.Static | FieldAttributes.InitOnly | FieldAttributes.Private,
            storage
        )
        {
            InitialValue = bytes,
        };
        var instance = new FieldDefinition(
            "Instance",
            FieldAttributes.Static | FieldAttributes.InitOnly | FieldAttributes.Assembly,
            type
        );
        type.Fields.Add(image);
        type.Fields.Add(instance);

        MethodDefinition constructor = NewConstructor(type);
        constructor
            .Body.GetILProcessor()
            .Add(OpCodes.Ldarg_0)
            .Add(OpCodes.Ldsflda, image)
            .Add(OpCodes.Conv_U)
            .Add(OpCodes.Call, references.Treadle("KernelModule", ".ctor"))
            .Add(OpCodes.Ret);
        NewConstructor(type, isStatic: true)
            .Body.GetILProcessor()
            .Add(OpCodes.Newobj, constructor)
            .Add(OpCodes.Stsfld, instance)
            .Add(OpCodes.Ret);
        WriteBind(Override(type, references.Treadle("KernelModule", "Bind")), compiled);
        WriteCreateException(Override(type, references.Treadle("KernelModule", "CreateException")), compiled);
        return instance;
    }

    private void WriteBind(ILProcessor il, CompiledKernel compiled)
    {
        foreach ((int index, BoundField bound) in compiled.Bindings.Index())
        {
            il.Add(OpCodes.Ldarg_1).Add(OpCodes.Ldc_I4, index * sizeof(int)).Add(OpCodes.Add);
            if (bound.Field.Definition.IsStatic)
            {
                il.Add(OpCodes.Ldsflda, references.Of(bound.Field)).Add(OpCodes.Conv_U);
            }
            else
            {
                // An offset is where the field would be in any object, so the kernel itself stands in for one. Nothing is read.
                il.Add(OpCodes.Ldarg_0)
                    .Add(OpCodes.Ldflda, references.Of(bound.Field))
                    .Add(OpCodes.Conv_U)
                    .Add(OpCodes.Ldarga, il.Body.ThisParameter)
                    .Add(OpCodes.Ldind_I)
                    .Add(OpCodes.Sub);
            }

            il.Add(OpCodes.Stind_I4);
        }

        il.Add(OpCodes.Ret);
    }

    private void WriteCreateException(ILProcessor il, CompiledKernel compiled)
    {
        foreach ((int index, ThrownException thrown) in compiled.Exceptions.Index())
        {
            var next = Mono.Cecil.Cil.Instruction.Create(OpCodes.Nop);
            il.Add(OpCodes.Ldarg_1).Add(OpCodes.Ldc_I4, index).Add(OpCodes.Bne_Un, next);
            foreach ((int i, object? argument) in thrown.Arguments.Index())
            {
                _ = (argument, thrown.Constructor.DeclaredParameters[i].Scalar) switch
                {
                    (string text, _) => il.Add(OpCodes.Ldstr, text),
                    (long bits, Scalar.I64) => il.Add(OpCodes.Ldc_I8, bits),
                    (long bits, Scalar.F32) => il.Add(OpCodes.Ldc_R4, BitConverter.Int32BitsToSingle((int)bits)),
                    (long bits, Scalar.F64) => il.Add(OpCodes.Ldc_R8, BitConverter.Int64BitsToDouble(bits)),
                    (long bits, _) => il.Add(OpCodes.Ldc_I4, (int)bits),
                    _ => il.Add(OpCodes.Ldnull),
                };
            }

            il.Add(OpCodes.Newobj, references.Of(thrown.Constructor)).Add(OpCodes.Ret).Append(next);
        }

        il.Add(OpCodes.Ldnull).Add(OpCodes.Ret);
    }

    private void DefineCatalog(List<(FoundKernel Found, FieldDefinition Instance)> kernels)
    {
        TypeDefinition type = NewType("Catalog", module.ImportReference(references.Treadle("KernelCatalog")));
        MethodDefinition constructor = NewConstructor(type);
        constructor
            .Body.GetILProcessor()
            .Add(OpCodes.Ldarg_0)
            .Add(OpCodes.Call, references.Treadle("KernelCatalog", ".ctor"))
            .Add(OpCodes.Ret);

        MethodReference add = references.Treadle("KernelCatalog", "Add");
        ILProcessor il = Override(type, references.Treadle("KernelCatalog", "AddAll"));
        VariableDefinition noType = new(add.Parameters[0].ParameterType),
            noMethod = new(add.Parameters[1].ParameterType);
        il.Body.InitLocals = true;
        il.Body.Variables.Add(noType);
        il.Body.Variables.Add(noMethod);
        foreach ((FoundKernel found, FieldDefinition instance) in kernels)
        {
            IReadOnlyList<ClrMethod> methods = found.Entry.IsParallel ? found.Targets : [found.Entry.Method];
            _ = found.Entry.IsParallel
                ? il.Add(OpCodes.Ldtoken, references.Of(found.Entry.Method.Owner))
                : il.Add(OpCodes.Ldloc, noType);
            for (int i = 0; i < 2; i++)
            {
                _ =
                    i < methods.Count
                        ? il.Add(OpCodes.Ldtoken, references.Of(methods[i]))
                        : il.Add(OpCodes.Ldloc, noMethod);
            }

            il.Add(OpCodes.Ldsfld, instance).Add(OpCodes.Call, add);
        }

        il.Add(OpCodes.Ret);

        // First in the module's initializer, since the user's own may already start a loop.
        TypeDefinition global = module.Types[0];
        MethodDefinition? initializer = global.Methods.FirstOrDefault(method => method.Name == ".cctor");
        (
            initializer?.Body ?? NewConstructor(global, isStatic: true).Body.GetILProcessor().Add(OpCodes.Ret).Body
        ).Prepend(
            (start, rest) =>
                start
                    .Add(OpCodes.Call, references.Treadle("KernelModule", "get_IsSupported"))
                    .Add(OpCodes.Brfalse, rest)
                    .Add(OpCodes.Newobj, constructor)
                    .Add(OpCodes.Pop)
        );
    }

    // The generated classes name private fields, lambdas and nested types. The runtime honours this attribute wherever it is defined.
    private void IgnoreAccessChecks()
    {
        const string Space = "System.Runtime.CompilerServices",
            Name = "IgnoresAccessChecksToAttribute";
        TypeDefinition parent = references.Framework("System.Attribute");
        MethodDefinition? constructor = module.GetType(Space, Name)?.Methods.First(method => method.IsConstructor);
        if (constructor is null)
        {
            constructor = NewConstructor(NewType(Name, module.ImportReference(parent), space: Space));
            constructor.Parameters.Add(new(module.TypeSystem.String));
            constructor
                .Body.GetILProcessor()
                .Add(OpCodes.Ldarg_0)
                .Add(OpCodes.Call, module.ImportReference(parent.Methods.First(method => method.IsConstructor)))
                .Add(OpCodes.Ret);
        }

        foreach (string assembly in references.Assemblies)
        {
            module.Assembly.CustomAttributes.Add(
                new(constructor) { ConstructorArguments = { new(module.TypeSystem.String, assembly) } }
            );
        }
    }
}
