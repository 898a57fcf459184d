using EqSim.Equations;
using EqSim.Execution;
using EqSim.Externals;
using EqSim.Functions.Lowering;
using EqSim.Functions.Tree;

namespace EqSim.Functions.Linking;

/// <summary>Writes the C file through which a model's own external function is called (section 12.9.1).</summary>
internal sealed class CWrapper
{
    private readonly List<string> types = [];
    private readonly List<string> parameters = [];
    private readonly List<string> arguments = [];
    private readonly List<string> before = [];
    private readonly List<string> after = [];
    private int nextSlot;

    private CWrapper() { }

    public static NativeFunction For(TypedFunction function, ExternalCall call)
    {
        if (!call.Symbol.All(character => character < 128 && (character == '_' || char.IsLetterOrDigit(character))))
        {
            throw new EqSimException(
                FunctionCodes.BadExternalCode,
                $"{call.Symbol} cannot be the name of a C function.",
                call.Span,
                "Name the C function in the external clause."
            );
        }

        ExternalCall spread = CRecords.Spread(call);
        string source = new CWrapper().Write(function, call);
        return new NativeFunction(
            call.Symbol,
            SignatureOf(function, spread),
            source,
            call.Includes,
            [.. Options(call)]
        );
    }

    private string Slot(TypedExpression value) =>
        FormattableString.Invariant($"({TypeOf(KindOf(value))} *)eqsim_slots[{nextSlot++}]");

    private string Struct(TypedExpression record)
    {
        string name = FormattableString.Invariant($"eqsim_record{types.Count}");
        types.Add($"typedef {CRecords.Declaration(record.Type, type => TypeOf(KindOf(type)))} {name}_t;");
        before.Add($"{name}_t {name};");
        var members = CRecords
            .MembersOf(record.Type)
            .Zip(CRecords.ScalarsOf(record), (member, scalar) => (name + member, Slot(scalar)));
        foreach (var (member, slot) in members)
        {
            before.Add($"{member} = *{slot};");
            after.Add($"*{slot} = {member};");
        }

        return name;
    }

    private void AddArgument(TypedExpression argument, TypedFunction function)
    {
        bool isRecord = argument.Type.Element is RecordType;
        bool isPointer = Targets.IsWritable(argument, function) || argument.Type.Rank > 0;
        parameters.Add(isRecord ? "void *" : TypeOf(KindOf(argument)) + (isPointer ? " *" : ""));
        if (isRecord)
        {
            arguments.Add("(void *)&" + Struct(argument));
            return;
        }

        // C has several ways to declare a pointer to these. For other numbers, another type would be read as
        // garbage.
        bool hasManyTypes =
            argument.Type.Rank > 1
            || argument.Type.Element.Scalar is not (ScalarType.Real or ScalarType.Integer or ScalarType.Boolean);
        string conversion =
            !isPointer ? "*"
            : hasManyTypes ? "(void *)"
            : "";
        arguments.Add(conversion + Slot(argument));
    }

    private string Write(TypedFunction function, ExternalCall call)
    {
        foreach (TypedExpression argument in call.Arguments)
        {
            AddArgument(argument, function);
        }

        // The struct that is returned has the model's own type, whose name is not known here.
        string? returned = call.Result?.Type.Element is RecordType ? Struct(call.Result) : null;
        string result = returned is not null
            ? returned + "_t"
            : TypeOf(call.Result is null ? NativeFunction.Nothing : KindOf(call.Result));
        string invocation = $"{call.Symbol}({string.Join(", ", arguments)});";
        string statement =
            returned is not null
                ? $"__auto_type eqsim_result = {invocation} __builtin_memcpy(&{returned}, &eqsim_result, sizeof {returned});"
            : call.Result is null ? invocation
            : $"*{Slot(call.Result)} = {invocation}";

        // With an Include annotation, the prototype is the model's to give.
        string prototype =
            call.Includes.Count > 0
                ? ""
                : $"{result} {call.Symbol}({(parameters.Count == 0 ? "void" : string.Join(", ", parameters))});";
        return $$"""
            #pragma GCC diagnostic error "-Wincompatible-pointer-types"
            #pragma GCC diagnostic error "-Wint-conversion"
            #line 1 "external clause"
            {{string.Join(" ", [.. types, prototype])}}
            static void eqsim_body(void **eqsim_slots) { {{string.Join(" ", [.. before, statement, .. after])}} }
            const char *eqsim_guard(void (*)(void **), void **, void (*)(const char *, int));
            const char *eqsim_call(void **slots, void (*watch)(const char *, int)) { return eqsim_guard(eqsim_body, slots, watch); }

            """;
    }

    public static string SignatureOf(TypedFunction function, ExternalCall call) =>
        new([
            .. call.Arguments.Select(argument =>
                Targets.IsWritable(argument, function) ? char.ToUpperInvariant(KindOf(argument)) : KindOf(argument)
            ),
            call.Result is null ? NativeFunction.Nothing : KindOf(call.Result),
        ]);

    private static char KindOf(TypedExpression value) =>
        value is BuiltinExpression { Builtin: Builtin.Size } ? NativeFunction.Size : KindOf(value.Type);

    private static char KindOf(DataType type) =>
        type.Element.Scalar switch
        {
            ScalarType.Real => NativeFunction.Real,
            ScalarType.Boolean => NativeFunction.Truth,
            ScalarType.String => NativeFunction.Text,
            ScalarType.ExternalObject => NativeFunction.Pointer,
            _ => NativeFunction.Integer,
        };

    private static IEnumerable<string> Options(ExternalCall call)
    {
        string[] platforms = ["linux64", "darwin64", ""];
        List<string> folders =
        [
            .. call.LibraryDirectories.SelectMany(folder =>
                platforms.Select(platform => Path.GetFullPath(Path.Combine(folder, platform)))
            ),
        ];

        // Each tool supplies the standard library's C in its own way, so those names count only where their files are
        // at hand.
        bool IsLinked(string library) =>
            !ExternalCatalog.IsStandardLibrary(library)
            || folders.Exists(folder =>
                File.Exists(Path.Combine(folder, $"lib{library}.a"))
                || File.Exists(Path.Combine(folder, $"lib{library}.so"))
            );

        return
        [
            .. call.IncludeDirectories.Select(folder => "-I" + Path.GetFullPath(folder)),
            .. folders.SelectMany(folder => new[] { "-L" + folder, "-Xlinker", "-rpath", "-Xlinker", folder }),
            .. call.Libraries.Where(IsLinked).Select(library => "-l" + library),
        ];
    }

    private static string TypeOf(char kind) =>
        kind switch
        {
            NativeFunction.Real => "double",
            NativeFunction.Integer or NativeFunction.Truth => "int",
            NativeFunction.Size => "size_t",
            NativeFunction.Text => "const char *",
            NativeFunction.Pointer => "void *",
            _ => "void",
        };
}
