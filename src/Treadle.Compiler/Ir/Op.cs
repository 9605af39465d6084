namespace Treadle.Compiler.Ir;

/// <summary>
/// What a <see cref="Node"/> does. The groups are contiguous: <see cref="Node"/> tests for them by range.
/// </summary>
internal enum Op
{
    // Leaves belong to no block. Value holds a constant's bits or a parameter's index; Data holds a Slot or a Blob.
    Const,
    Param,
    Slot,
    Blob,

    // Arithmetic, typed by its operands. Div is signed or floating point. A check precedes every division that could
    // trap.
    Add,
    Sub,
    Mul,
    Div,
    DivU,
    Rem,
    RemU,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    ShrU,
    Rotl,

    // Comparisons give 0 or 1. Lt and Le are signed or floating point.
    Eq,
    Ne,
    Lt,
    Le,
    LtU,
    LeU,

    /// <summary>(whenTrue, whenFalse, condition)</summary>
    Select,

    /// <summary>Any other WebAssembly instruction without effects. Data is the <see cref="Instruction"/>.</summary>
    Wasm,

    // Data is a UInt128 for Vector and Shuffle, and the lane's Scalar for the others. Value is the lane's index.
    Vector,
    Shuffle,
    Splat,
    Extract,
    Replace,

    /// <summary>A field's offset or a static field's address, which only the host knows. Data is the field.</summary>
    Binding,

    /// <summary>A number that is known only once a program with objects is linked. Data is the symbol.</summary>
    Symbol,

    /// <summary>
    /// (object, length, and perhaps its type's number): a new array or object, with what is known of it.
    /// </summary>
    Sized,

    /// <summary>A call of the host's mathematics. Data is the function's name.</summary>
    HostMath,

    /// <summary>
    /// The fault code of a new exception. Data is its <see cref="Ir.Fault"/>; the arguments must end as constants.
    /// </summary>
    Fault,

    /// <summary>
    /// (call): result number Value, or the fault code of a guarded call when Value is -1. Results follow their call at
    /// once.
    /// </summary>
    Result,

    Phi,

    /// <summary>(address), plus Value bytes. Data is an <see cref="Access"/>.</summary>
    Load,

    /// <summary>Data is a <see cref="Ir.Global"/>.</summary>
    GetGlobal,

    // Effects.
    SetGlobal,

    /// <summary>(address, value), like <see cref="Load"/>.</summary>
    Store,

    /// <summary>(to, from, bytes). Data is an <see cref="Access"/>.</summary>
    Copy,

    /// <summary>(to, byte, bytes). Data is an <see cref="Access"/>.</summary>
    Fill,

    /// <summary>(address, ...). Data is the <see cref="Instruction"/>.</summary>
    Atomic,

    /// <summary>(bytes): the address of stack space that lasts until the function returns.</summary>
    StackAlloc,

    /// <summary>(end of the current chunk, bytes): asks the host for the next chunk of scratch memory.</summary>
    HostScratch,

    /// <summary>
    /// (address, object): has the host store a reference in its own memory, so that its collector knows.
    /// </summary>
    HostStore,

    /// <summary>Any other call of the host, such as for its clock or a C function. Data is the import's name.</summary>
    HostNative,

    /// <summary>(slot): keeps a slot in memory, where the collector looks for references.</summary>
    Keep,

    /// <summary>
    /// Data is a <see cref="Invocation"/>. A fault in the callee ends this function too, unless the call is guarded.
    /// </summary>
    Call,

    /// <summary>(condition): ends the function with fault code Value if the condition holds.</summary>
    Check,

    // Exits. Branch goes to its first successor if its condition holds; Switch's last successor is the default.
    Jump,
    Branch,
    Switch,
    Return,
    Throw,

    /// <summary>(fault code): ends the whole call at once, past every handler.</summary>
    Abort,

    /// <summary>Code outside the subset: a build error, unless it proves unreachable. Data is a Refusal.</summary>
    Refuse,
}
