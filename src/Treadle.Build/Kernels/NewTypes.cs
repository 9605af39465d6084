using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Treadle.Build.Kernels;

/// <summary>Adds the build step's own types to an assembly, under names that C# cannot clash with.</summary>
internal sealed class NewTypes(ModuleDefinition module, References references)
{
    private const string Prefix = "<Treadle>";
    private const FieldAttributes Shared = FieldAttributes.Static | FieldAttributes.InitOnly | FieldAttributes.Assembly;

    public static ILProcessor Override(TypeDefinition type, MethodReference inherited)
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

    public TypeDefinition Class(
        string name,
        TypeReference parent,
        TypeAttributes attributes = TypeAttributes.Sealed,
        string space = ""
    )
    {
        var type = new TypeDefinition(
            space,
            space == "" ? Prefix + name : name,
            TypeAttributes.BeforeFieldInit | attributes,
            parent
        );
        module.Types.Add(type);
        return type;
    }

    public TypeDefinition Struct(string name) =>
        Class(
            name,
            module.ImportReference(references.Framework("System.ValueType")),
            TypeAttributes.Sealed | TypeAttributes.SequentialLayout
        );

    public MethodDefinition Constructor(TypeDefinition type, bool isStatic = false)
    {
        MethodAttributes attributes =
            MethodAttributes.SpecialName | MethodAttributes.RTSpecialName | MethodAttributes.HideBySig;
        attributes |= isStatic ? MethodAttributes.Static | MethodAttributes.Private : MethodAttributes.Public;
        var constructor = new MethodDefinition(isStatic ? ".cctor" : ".ctor", attributes, module.TypeSystem.Void);
        type.Methods.Add(constructor);
        return constructor;
    }

    /// <summary>A static field that holds some bytes.</summary>
    public FieldDefinition Image(TypeDefinition holder, string name, byte[] bytes)
    {
        TypeDefinition storage = Struct(name + "Image");
        (storage.ClassSize, storage.PackingSize) = (bytes.Length, 1);
        var image = new FieldDefinition("Image", Shared, storage) { InitialValue = bytes };
        holder.Fields.Add(image);
        return image;
    }

    /// <summary>A static field that holds the type's one object.</summary>
    public FieldDefinition Instance(TypeDefinition type, MethodDefinition constructor)
    {
        var instance = new FieldDefinition("Instance", Shared, type);
        type.Fields.Add(instance);
        Constructor(type, isStatic: true)
            .Body.GetILProcessor()
            .Add(OpCodes.Newobj, constructor)
            .Add(OpCodes.Stsfld, instance)
            .Add(OpCodes.Ret);
        return instance;
    }
}
