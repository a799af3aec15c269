; Installs the bundle for one user, so it needs no administrator. installer.py gives the names.

Target ${TARGET}
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma

!include LogicLib.nsh
!include MUI2.nsh

!define STUDIO "$INSTDIR\queuewright-studio.exe"
!define TYPE "Queuewright.Model"
!define CLASSES "Software\Classes"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\Queuewright"

Name "Queuewright"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Queuewright"
InstallDirRegKey HKCU "${LISTING}" "InstallLocation"
BrandingText "Queuewright ${VERSION}"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs Queuewright ${VERSION} for you alone, so it needs no \
    administrator.$\r$\n$\r$\nIt adds Queuewright to the Start menu, and makes .qwm files open in \
    it.$\r$\n$\r$\nQueuewright is free software. Its licences are installed with it."
!define MUI_FINISHPAGE_RUN "${STUDIO}"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A program that is running cannot be opened for writing.
!macro WaitUntilClosed program
    ${DoWhile} ${FileExists} "$INSTDIR\${program}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
            "Queuewright is running. Close it, then press Retry." /SD IDCANCEL IDCANCEL`
            SetErrorLevel 2
            Abort "Queuewright is running, so nothing was changed."
        ${EndIf}
    ${Loop}
!macroend

; By name, so that a model that someone saved in the folder stays.
!macro RemoveFiles
    !insertmacro WaitUntilClosed "queuewright-studio.exe"
    !insertmacro WaitUntilClosed "queuewright.exe"
    RMDir /r "$INSTDIR\_internal"
    RMDir /r "$INSTDIR\licences"
    Delete "$INSTDIR\queuewright-studio.exe"
    Delete "$INSTDIR\queuewright.exe"
    Delete "$INSTDIR\README.txt"
!macroend

!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
!macroend

Section
    ${If} ${FileExists} "${STUDIO}" ; no file of an older release may stay among the new
        !insertmacro RemoveFiles
    ${EndIf}
    SetOutPath "$INSTDIR"
    File /r "${BUNDLE}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    SetOutPath "$DOCUMENTS" ; where the shortcut starts
    CreateShortcut "$SMPROGRAMS\Queuewright.lnk" "${STUDIO}"

    WriteRegStr HKCU "${CLASSES}\.qwm" "" "${TYPE}"
    WriteRegStr HKCU "${CLASSES}\${TYPE}" "" "Queuewright model"
    WriteRegStr HKCU "${CLASSES}\${TYPE}\DefaultIcon" "" "${STUDIO},0"
    WriteRegStr HKCU "${CLASSES}\${TYPE}\shell\open\command" "" '"${STUDIO}" "%1"'
    !insertmacro TellExplorer

    WriteRegStr HKCU "${LISTING}" "DisplayName" "Queuewright"
    WriteRegStr HKCU "${LISTING}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${LISTING}" "DisplayIcon" "${STUDIO},0"
    WriteRegStr HKCU "${LISTING}" "Publisher" "The Queuewright authors"
    WriteRegStr HKCU "${LISTING}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${LISTING}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${LISTING}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${LISTING}" "EstimatedSize" ${KILOBYTES}
    WriteRegDWORD HKCU "${LISTING}" "NoModify" 1
    WriteRegDWORD HKCU "${LISTING}" "NoRepair" 1
SectionEnd

; The user's settings and recovery files stay.
Section Uninstall
    !insertmacro RemoveFiles
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Queuewright.lnk"

    ReadRegStr $0 HKCU "${CLASSES}\.qwm" ""
    ${If} $0 == "${TYPE}" ; another program may have taken the suffix since
        DeleteRegValue HKCU "${CLASSES}\.qwm" ""
        DeleteRegKey /ifempty HKCU "${CLASSES}\.qwm"
    ${EndIf}
    DeleteRegKey HKCU "${CLASSES}\${TYPE}"
    !insertmacro TellExplorer
    DeleteRegKey HKCU "${LISTING}"
SectionEnd
