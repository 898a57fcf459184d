using System.Runtime.InteropServices;
using System.Text;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;

namespace EqSim.Externals;

/// <summary>A model's own C function, which is compiled when it is first called.</summary>
/// <param name="signature">
/// A letter for the type of each argument, in upper case if it is written to, and then one for the result.
/// </param>
/// <param name="source">Defines eqsim_call, which <see cref="CCompiler"/> calls.</param>
/// <param name="includes">The texts of its Include annotation, which come before the source.</param>
/// <param name="options">For the C compiler.</param>
public sealed class NativeFunction(
    string symbol,
    string signature,
    string source,
    IReadOnlyList<string> includes,
    IReadOnlyList<string> options
)
{
    public const char Real = 'd';
    public const char Integer = 'i';
    public const char Truth = 'b';
    public const char Size = 'z';
    public const char Text = 's';
    public const char Pointer = 'p';
    public const char Nothing = 'v';

    public string Symbol { get; } = symbol;

    public string Signature { get; } = signature;

    public string Source { get; } = source;

    public IReadOnlyList<string> Includes { get; } = includes;

    public IReadOnlyList<string> Options { get; } = options;

    /// <summary>Equal for functions that are built alike.</summary>
    internal string Key => field ??= string.Join("\n", [Source, .. Includes, .. Options]);

    /// <summary>The C functions of its model, itself among them.</summary>
    internal IReadOnlyList<NativeFunction> Group
    {
        get => field ?? [this];
        private set;
    }

    /// <summary>
    /// Has the C functions of one model built as one file, as other tools do, so that they can share code and static
    /// variables.
    /// </summary>
    public static IReadOnlyList<NativeFunction> Link(params IEnumerable<NativeFunction> functions)
    {
        List<NativeFunction> group = [.. functions.OrderBy(function => function.Key, StringComparer.Ordinal)];
        group.ForEach(function => function.Group = group);
        return group;
    }

    public double Call(ExternalArguments call)
    {
        // A run keeps to the code that it first called, even if a change of structure brings other functions.
        Dictionary<string, CCompiler.EntryPoint> entries = call.Memory.EntryByKey;
        Dictionary<NativeFunction, CCompiler.EntryPoint> own = call.Memory.EntryByFunction;
        if (!own.TryGetValue(this, out CCompiler.EntryPoint? entry))
        {
            entry = entries.GetValueOrDefault(Key) ?? CCompiler.Load(this, call.Context, call.Place);
            entries[Key] = entry;
            own[this] = entry;
        }

        List<IntPtr> blocks = [];
        try
        {
            var slots = new IntPtr[Signature.Length];
            for (int position = 0; position < call.Count; position++)
            {
                slots[position] = Send(call, position, blocks);
            }

            slots[call.Count] = Allocate(new byte[sizeof(double)], blocks);
            Report(call, entry(slots));
            for (int position = 0; position < call.Count; position++)
            {
                Receive(call, position, slots[position]);
            }

            return Signature[call.Count] == Nothing ? 0 : Read(call, Signature[call.Count], slots[call.Count], 0);
        }
        finally
        {
            blocks.ForEach(Marshal.FreeHGlobal);
        }
    }

    private static IntPtr Allocate(byte[] contents, List<IntPtr> blocks)
    {
        blocks.Add(Marshal.AllocHGlobal(contents.Length));
        Marshal.Copy(contents, 0, blocks[blocks.Count - 1], contents.Length);
        return blocks[blocks.Count - 1];
    }

    private static byte[] ReadBytes(IntPtr text)
    {
        List<byte> bytes = [];
        while (text != IntPtr.Zero && Marshal.ReadByte(text, bytes.Count) is not 0 and var next)
        {
            bytes.Add(next);
        }

        return [.. bytes];
    }

    private static string ReadText(IntPtr text) => Encoding.UTF8.GetString(ReadBytes(text));

    private static byte[] BytesOf(IntPtr pointer) =>
        IntPtr.Size == sizeof(long)
            ? BitConverter.GetBytes(pointer.ToInt64())
            : BitConverter.GetBytes(pointer.ToInt32());

    private static double Read(ExternalArguments call, char kind, IntPtr slot, int index) =>
        kind switch
        {
            Real => BitConverter.Int64BitsToDouble(Marshal.ReadInt64(slot, index * sizeof(double))),
            Text => call.Handle(ReadText(Marshal.ReadIntPtr(slot, index * IntPtr.Size))),
            Pointer => call.Keep(Marshal.ReadIntPtr(slot, index * IntPtr.Size)),
            Truth => Marshal.ReadInt32(slot, index * sizeof(int)) != 0 ? 1 : 0,
            _ => Marshal.ReadInt32(slot, index * sizeof(int)),
        };

    private static void Report(ExternalArguments call, IntPtr log)
    {
        while (log != IntPtr.Zero && ReadBytes(log) is { Length: > 0 } record)
        {
            log += record.Length + 1;
            string text = Encoding.UTF8.GetString(record, 1, record.Length - 1).TrimEnd('\n');
            if (record[0] == 'E')
            {
                throw call.Error($"{text}");
            }

            if (record[0] != 'W')
            {
                call.Context.Print(text);
            }
            else if (call.Context.WarnedPlaces.Add(call.Place))
            {
                call.Context.Warn(
                    new Diagnostic(FunctionCodes.ExternalWarning, text, Place.Locate(call.Place))
                    {
                        Severity = Severity.Warning,
                    }
                );
            }
        }
    }

    private IntPtr Send(ExternalArguments call, int position, List<IntPtr> blocks)
    {
        List<byte> bytes = [];
        foreach (double value in call.IsArray(position) ? call.Array(position).Data : [call.Real(position)])
        {
            bytes.AddRange(
                char.ToLowerInvariant(Signature[position]) switch
                {
                    Real => BitConverter.GetBytes(value),
                    Integer or Truth => BitConverter.GetBytes(
                        Math.Abs(value + 0.5) < -(double)int.MinValue
                            ? (int)value
                            : throw call.Misdeclared(position, "an Integer of 32 bits")
                    ),
                    Size => BytesOf(new IntPtr((int)value)),
                    Text => BytesOf(Allocate(Encoding.UTF8.GetBytes(call.Context.Strings[value] + '\0'), blocks)),
                    _ => BytesOf(call.Context.Objects.Find(value) as IntPtr? ?? IntPtr.Zero),
                }
            );
        }

        return Allocate([.. bytes], blocks);
    }

    private void Receive(ExternalArguments call, int position, IntPtr slot)
    {
        char kind = char.ToLowerInvariant(Signature[position]);
        if (kind == Signature[position])
        {
            return;
        }

        if (!call.IsArray(position))
        {
            call.Set(position, Read(call, kind, slot, 0));
            return;
        }

        double[] elements = call.Array(position).Data;
        for (int index = 0; index < elements.Length; index++)
        {
            elements[index] = Read(call, kind, slot, index);
        }
    }
}
