using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Externals;
using EqSim.Functions.Tree;

namespace EqSim.Functions.Linking;

/// <summary>The external functions that a Modelica tool is expected to supply, by their symbols.</summary>
internal static class ExternalCatalog
{
    public const string Fortran = "FORTRAN 77";

    public static ExternalFunction Find(TypedFunction function, ExternalCall call)
    {
        bool takesPlainValues =
            call.Arguments.All(argument => argument.Type.Element.Scalar is not null)
            && call.Result?.Type is null or { Rank: 0, Element.Scalar: not null };
        if (takesPlainValues && call.Language == ManagedFunction.Language)
        {
            return new ExternalFunction(OfCSharp(function, call));
        }

        if (takesPlainValues && OfTableConstructors(call.Symbol) is { } table)
        {
            return new ExternalFunction(table);
        }

        ExternalCode? code =
            call.Language == Fortran
                ? OfLapack(call.Symbol.ToLowerInvariant())
                : OfTables(call.Symbol)
                    ?? OfUtilities(call.Symbol)
                    ?? (MayBeStandardC(call) ? OfStandardC(call.Symbol) : null);
        if (takesPlainValues && code is not null)
        {
            return new ExternalFunction(code) { MayKeepState = KeepsState(call.Symbol) };
        }

        string detail = takesPlainValues ? "" : " with such a record";
        bool isStandard =
            call.Symbol.StartsWith("Modelica", StringComparison.Ordinal)
            && call.Libraries.Count > 0
            && call.Libraries.All(IsStandardLibrary)
            && call.Includes.All(text => Regex.IsMatch(text, @"^\s*#\s*include\s*.Modelica\w*\.h.\s*$"));
        bool isUsersOwn = IsC(call) && !isStandard;
        bool fitsC =
            call.Arguments.All(argument => CRecords.CanPass(argument.Type))
            && (call.Result is null || CRecords.CanPass(call.Result.Type));
        return fitsC && isUsersOwn
            ? new ExternalFunction(CWrapper.For(function, call))
            : new ExternalFunction(
                new Diagnostic(
                    FunctionCodes.UnsupportedExternal,
                    $"{function.Name} calls the external {call.Language} function {call.Symbol}{detail}, which is not supported.",
                    call.Span.Locate(),
                    "Write the function as a Modelica algorithm, or in C with scalars, arrays and records of scalars as arguments."
                )
            );
    }

    /// <summary>False where the model brings code of its own, which may define the same symbol.</summary>
    public static bool MayBeStandardC(ExternalCall call) =>
        IsC(call)
        && call.Libraries.All(library => library == "m")
        && call.Includes.All(text => text.Replace(" ", "").Trim() is "#include<math.h>" or "#include<stdlib.h>");

    /// <summary>Whether a Library annotation names a part of the standard library's own C.</summary>
    public static bool IsStandardLibrary(string name) =>
        name is "ModelicaExternalC" or "ModelicaStandardTables" or "ModelicaIO" or "ModelicaMatIO" or "zlib";

    private static ManagedFunction OfCSharp(TypedFunction function, ExternalCall call)
    {
        string name = call.Symbol.Trim('\'');
        if (!Regex.IsMatch(name, @"\A[A-Za-z_][A-Za-z_0-9]*(\.[A-Za-z_][A-Za-z_0-9]*)+\z"))
        {
            throw new EqSimException(
                FunctionCodes.BadExternalCode,
                $"{call.Symbol} is not the full name of a C# method.",
                call.Span,
                "Name its namespace and its class too: external \"C#\" y = System.Math.Cbrt(x)."
            );
        }

        return new ManagedFunction(
            name,
            CWrapper.SignatureOf(function, call),
            [
                .. call.LibraryDirectories.SelectMany(folder =>
                    call.Libraries.Select(library => Path.GetFullPath(Path.Combine(folder, library + ".dll")))
                ),
            ]
        );
    }

    private static bool IsC(ExternalCall call) => call.Language is "C" or "C89" or "C99" or "C11";

    private static bool KeepsState(string symbol) =>
        symbol.StartsWith("ModelicaInternal_", StringComparison.Ordinal)
        || symbol.StartsWith("ModelicaIO_", StringComparison.Ordinal)
        || symbol
            is "ModelicaStreams_closeFile"
                or "ModelicaRandom_automaticGlobalSeed"
                or "ModelicaRandom_setInternalState_xorshift1024star"
                or "ModelicaRandom_impureRandom_xorshift1024star";

    private static ExternalCode? OfStandardC(string symbol) =>
        symbol switch
        {
            "fmod" => MathLibrary.Remainder,
            "round" => MathLibrary.Round,
            "exit" => SystemLibrary.Exit,
            _ => null,
        };

    private static TableConstructor? OfTableConstructors(string symbol)
    {
        if (symbol.Split('_') is not ["ModelicaStandardTables", var table, ("init" or "init2" or "init3") and var form])
        {
            return null;
        }

        TableKind? kind = table switch
        {
            "CombiTimeTable" => TableKind.Time,
            "CombiTable1D" => TableKind.Curves,
            "CombiTable2D" => TableKind.Surface,
            _ => null,
        };
        return kind is null ? null : new TableConstructor(kind.Value, isOldestForm: form == "init");
    }

    private static ExternalCode? OfTables(string symbol) =>
        symbol switch
        {
            "ModelicaStandardTables_CombiTimeTable_read" => TableLibrary.Read,
            "ModelicaStandardTables_CombiTimeTable_close" => TableLibrary.Close,
            "ModelicaStandardTables_CombiTimeTable_minimumTime" => TableLibrary.FirstTime,
            "ModelicaStandardTables_CombiTimeTable_maximumTime" => TableLibrary.LastTime,
            "ModelicaStandardTables_CombiTimeTable_nextTimeEvent" => TableLibrary.NextEvent,
            "ModelicaStandardTables_CombiTimeTable_getValue" => TableLibrary.TimeValue,
            "ModelicaStandardTables_CombiTimeTable_getDerValue" => TableLibrary.TimeDerivative,
            "ModelicaStandardTables_CombiTimeTable_getDer2Value" => TableLibrary.TimeSecondDerivative,
            "ModelicaStandardTables_CombiTable1D_read" => TableLibrary.Read,
            "ModelicaStandardTables_CombiTable1D_close" => TableLibrary.Close,
            "ModelicaStandardTables_CombiTable1D_minimumAbscissa" => TableLibrary.CurveStart,
            "ModelicaStandardTables_CombiTable1D_maximumAbscissa" => TableLibrary.CurveEnd,
            "ModelicaStandardTables_CombiTable1D_getValue" => TableLibrary.CurveValue,
            "ModelicaStandardTables_CombiTable1D_getDerValue" => TableLibrary.CurveDerivative,
            "ModelicaStandardTables_CombiTable1D_getDer2Value" => TableLibrary.CurveSecondDerivative,
            "ModelicaStandardTables_CombiTable2D_read" => TableLibrary.Read,
            "ModelicaStandardTables_CombiTable2D_close" => TableLibrary.Close,
            "ModelicaStandardTables_CombiTable2D_minimumAbscissa" => TableLibrary.SurfaceStart,
            "ModelicaStandardTables_CombiTable2D_maximumAbscissa" => TableLibrary.SurfaceEnd,
            "ModelicaStandardTables_CombiTable2D_getValue" => TableLibrary.SurfaceValue,
            "ModelicaStandardTables_CombiTable2D_getDerValue" => TableLibrary.SurfaceDerivative,
            "ModelicaStandardTables_CombiTable2D_getDer2Value" => TableLibrary.SurfaceSecondDerivative,
            _ => null,
        };

    private static ExternalCode? OfUtilities(string symbol) =>
        symbol switch
        {
            "ModelicaStrings_length" => StringLibrary.Length,
            "ModelicaStrings_substring" => StringLibrary.Substring,
            "ModelicaStrings_compare" => StringLibrary.Compare,
            "ModelicaStrings_hashString" => StringLibrary.Hash,
            "ModelicaStrings_skipWhiteSpace" => StringLibrary.SkipWhiteSpace,
            "ModelicaStrings_scanReal" => StringLibrary.ScanReal,
            "ModelicaStrings_scanInteger" => StringLibrary.ScanInteger,
            "ModelicaStrings_scanString" => StringLibrary.ScanString,
            "ModelicaStrings_scanIdentifier" => StringLibrary.ScanIdentifier,
            "ModelicaRandom_xorshift64star" => RandomLibrary.Xorshift64Star,
            "ModelicaRandom_xorshift128plus" => RandomLibrary.Xorshift128Plus,
            "ModelicaRandom_xorshift1024star" => RandomLibrary.Xorshift1024Star,
            "ModelicaRandom_setInternalState_xorshift1024star" => RandomLibrary.SetHiddenState,
            "ModelicaRandom_impureRandom_xorshift1024star" => RandomLibrary.FromHiddenState,
            "ModelicaRandom_automaticGlobalSeed" => RandomLibrary.AutomaticSeed,
            "ModelicaInternal_print" => FileLibrary.Print,
            "ModelicaInternal_countLines" => FileLibrary.CountLines,
            "ModelicaInternal_readLine" => FileLibrary.ReadLine,
            "ModelicaInternal_readFile" => FileLibrary.ReadLines,
            "ModelicaInternal_stat" => FileLibrary.TypeOf,
            "ModelicaInternal_mkdir" => FileLibrary.CreateFolder,
            "ModelicaInternal_rmdir" => FileLibrary.RemoveFolder,
            "ModelicaInternal_removeFile" => FileLibrary.RemoveFile,
            "ModelicaInternal_rename" => FileLibrary.Rename,
            "ModelicaInternal_copyFile" => FileLibrary.Copy,
            "ModelicaInternal_getNumberOfFiles" => FileLibrary.CountEntries,
            "ModelicaInternal_readDirectory" => FileLibrary.ListEntries,
            "ModelicaInternal_fullPathName" => FileLibrary.FullPath,
            "ModelicaInternal_temporaryFileName" => FileLibrary.TemporaryName,
            "ModelicaInternal_getcwd" => FileLibrary.WorkingFolder,
            "ModelicaInternal_chdir" => FileLibrary.SetWorkingFolder,
            "ModelicaInternal_getenv" => SystemLibrary.GetVariable,
            "ModelicaInternal_setenv" => SystemLibrary.SetVariable,
            "ModelicaInternal_getTime" => SystemLibrary.Time,
            "ModelicaInternal_getpid" => SystemLibrary.ProcessId,
            "ModelicaStreams_closeFile" => FileLibrary.Close,
            "ModelicaIO_readMatrixSizes" => FileLibrary.MatrixSizes,
            "ModelicaIO_readRealMatrix" => FileLibrary.ReadMatrix,
            "ModelicaIO_writeRealMatrix" => FileLibrary.WriteMatrix,
            StreamLibrary.DrawSymbol => StreamLibrary.Draw,
            StreamLibrary.MemberKeySymbol => StreamLibrary.MemberKey,
            StreamLibrary.MemberNameSymbol => StreamLibrary.MemberName,
            "EqSim_pathOfUri" => FileLibrary.PathOfUri,
            "EqSim_beginFile" => FileLibrary.Begin,
            "EqSim_openCsv" => CsvLibrary.Open,
            "EqSim_closeCsv" => TableLibrary.Close,
            "EqSim_nextInCsv" => CsvLibrary.Next,
            "EqSim_interpolateCsv" => CsvLibrary.Interpolate,
            TransportLibrary.ReadSymbol => TransportLibrary.Read,
            TransportLibrary.RecordSymbol => TransportLibrary.Record,
            TransportLibrary.ForgetSymbol => TransportLibrary.Forget,
            "ModelicaFFT_kiss_fftr" => FourierLibrary.RealTransform,
            "ModelicaError" => SystemLibrary.Error,
            _ => null,
        };

    /// <summary>A routine that LAPACK has retired takes its successor's arguments, but for the work space.</summary>
    private static ExternalCode? OfLapack(string symbol) =>
        symbol switch
        {
            "dgesv" => LinearSystems.Dgesv,
            "dgetrf" => LinearSystems.Dgetrf,
            "dgetrs" => LinearSystems.Dgetrs,
            "dgetri" => LinearSystems.Dgetri,
            "dgecon" => LinearSystems.Dgecon,
            "dlange" => LinearSystems.Dlange,
            "dgtsv" => LinearSystems.Dgtsv,
            "dgbsv" => LinearSystems.Dgbsv,
            "dpotrf" => LinearSystems.Dpotrf,
            "dtrsm" => LinearSystems.Dtrsm,
            "dgeqrf" => Reflections.Dgeqrf,
            "dgeqp3" or "dgeqpf" => Reflections.Dgeqp3,
            "dorgqr" => Reflections.Dorgqr,
            "dormqr" => Reflections.Dormqr,
            "dgehrd" => Reflections.Dgehrd,
            "dorghr" => Reflections.Dorghr,
            "dgels" => Reflections.Dgels,
            "dgglse" => Reflections.Dgglse,
            "dgeev" => Spectra.Dgeev,
            "dgesvx" => LinearSystems.Dgesvx,
            "dormhr" => Reflections.Dormhr,
            "dgees" => SchurRoutines.Dgees,
            "dhseqr" => SchurRoutines.Dhseqr,
            "dgeevx" => SchurRoutines.Dgeevx,
            "dtrevc" => SchurRoutines.Dtrevc,
            "dtrsen" => SchurRoutines.Dtrsen,
            "dtrsyl" => SchurRoutines.Dtrsyl,
            "dggev" or "dgegv" => Pencils.Dggev,
            "dggevx" => Pencils.Dggevx,
            "dhgeqz" => Pencils.Dhgeqz,
            "dgesvd" => Spectra.Dgesvd,
            "dgesdd" => Spectra.Dgesdd,
            "dgelsy" or "dgelsx" => Spectra.Dgelsy,
            _ => null,
        };
}
