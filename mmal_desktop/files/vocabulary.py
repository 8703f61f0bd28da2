"""What the words in headers and labels mean, in the languages of the larger manufacturing countries.

An entry is a whole word; `*` stands for the rest of a word and `_` for a space. Accents and case do not count.
In scripts that run words together, an entry may stand anywhere. The lists are a help, not a need: a column with an
unknown header gets its role from its content.
"""

import re
import unicodedata
from functools import cache, lru_cache

_WORDS = {
    "id": """id ids no nr nro num number numero nummer *nummer numer code codes codigo codice kod* kode index idx key
        ref cislo szam sorszam lp stt sl sn номер код шифр 번호 코드 番号 编号 編號 代码 代號 รหัส رقم""",
    "task": """task* operation* op ops activit* element* job step node process work_element vorgang *vorgang *gang
        aufgabe* tatigkeit* *schritt avo tache* etape tarea* operacion* actividad* tarefa* operacao atividade* etapa
        attivita operazion* compito fase taak taken handeling zadani* czynnosc* operacj* operace ukol uloha muvelet*
        gorev* islem is_elemani is_ogesi operasyon tugas elemen operasi kegiatan aktivit* uppgift cong_viec
        cong_doan операци* задач* работа 작업 공정 作業 作业 工序 工程 任务 任務 タスク งาน مهمة""",
    "name": """name names desc descr* title label bezeichnung benennung *beschreibung nom libelle designation
        intitule nombre nome naam omschrijving nazwa opis nazev popis megnevezes adi ad tanim* aciklama nama
        deskripsi uraian namn navn beskriv* ten mo_ta назван* наименован* описан* 작업명 공정명 이름 내용 설명 명칭
        名称 名稱 名前 内容 內容 作業名 工程名 描述 ชื่อ""",
    "predecessors": """pred preds predec* predes* prede preced* prec prereq* depend* deps *vorganger* vorrang*
        anteced* anterior* antecess* voorgang* poprzed* predch* elozmeny* megelozo* oncul* oncel* onceki pendahulu*
        mendahului foregang* foregaende forgaeng* edelta* предшеств* предыдущ* попередн* 선행 先行 紧前 緊前 前置
        前工程 前序 ก่อนหน้า السابق""",
    "successors": """succ succs success* succes* suces* follower* *nachfolger* opvolg* nastepni* naslednik* ardil*
        penerus последующ* 후행 후속 後続 紧后 緊後 后续 後續 后置 後工程""",
    "earlier": "prev previous prior pre parent* requires needs follows must_follow succeeds vorher truoc",
    "later": "next following followed child* precedes precede_a blocks suivant* siguiente* posterior* sonraki",
    "from": "from source src tail von de desde da od kaynak от",
    "to": "to target dest destination head nach zu vers hasta para do hedef до",
    "with": "with from task tasks mit von avec con com",
    "order": "follow before after vor apres avant antes despues dopo prima",
    "links": "arc arcs edge* link* relation* graph network kanten beziehung*",
    "time": """time times duration* dur sam smv takt ct *zeit *zeiten *dauer temps duree* tiempo* duracion tempo
        tempi duracao durata tijd *tijd duur czas cas doba trvani ido *ido idotartam sure suresi zaman* waktu durasi
        tid *tid aika kesto timp thoi_gian время длительн* продолжительн* трудоемк* час χρονος 시간 공수 時間 时间
        工时 工時 工数 タイム เวลา وقت زمن""",
    "model": """model* product products variant* sku produkt* produit producto produto prodotto urun wariant модель
        изделие 모델 제품 기종 차종 モデル 機種 製品 型号 产品 产品 车型""",
    "sequence": """seq sequence order sort row line pos position rank reihenfolge lfd ordre orden ordem ordine
        secuencia sequencia sira urutan poradi kolejnosc порядок 순서 순번 順序 順番 序号 序號 顺序 ลำดับ""",
    "minor": """level grade class zone side area power energy target start finish end var sd cv error rev revision
        version year date group section value factor size length width height part parts material item space load
        index safety quality critical""",
    "note": """note notes comment* remark* status bemerkung* kommentar* notiz* anmerkung* remarque* commentaire*
        nota notas observac* uwagi poznamk* примечан* 비고 備考 备注""",
    "advice": """safety caution* warning* hazard* ppe instruction* key_point* hint* tip tips *hinweis* sicherheit*
        *anweisung* securite consigne* seguridad seguranca sicurezza 안전 주의 安全 注意 急所""",
    "tool": """prt fhm tool tools tooling equipment fixture* jig jigs *werkzeug* betriebsmittel vorrichtung*
        outil* herramienta*
        ferramenta* utensil* attrezz* gereedschap* narzedzi* naradi nastroj* szerszam* alet* инструмент* оснастка 공구
        치구 치공구 도구 설비 工具 治具 治工具 工装""",
    "parts": """part parts component* material* bom teil teile bauteil* teilenummer* materialnummer* piece pieces
        composant* pieza* peca pecas pezzi onderdel* czesci dily alkatresz* parca* детал* 부품 자재 품번 部品 品番 零件
        物料""",
    "needed": "required needed used list s special quality benotigte* 사용 필요 使用 사항 事項 명",
    "value": """value va nva vnva wertschopf* valeur valor valore muda waste 가치 価値 价值 增值""",
    "score": """ergo ergonom* eaws reba rula ocra niosh borg area space shelf floor rack footprint weight
        gewicht flache platzbedarf 인간공학 면적""",
    "furniture": "shelf floor rack",
    "other": """dev deviation* stdev stddev sigma σ variance variability tolerance cost costs price* wage* salary
        rate rating skill* difficulty complexity priority weight rpw qty quantity count freq* workers worker
        operators operator people persons manpower headcount crew staff* machines tool tools tooling ergo ergonom*
        risk score reba rula eaws ocra niosh borg points punkte flache platzbedarf 점수 인간공학 면적
        allowance* efficiency percent* pct share probability yield scrap defect* distance
        torque capacity cum cumul* accum* acumul* earliest latest slack idle wait* setup changeover obs observation*
        trial* sample* reading* preferred eur usd gbp kg *abweichung streuung varianz *kosten preis lohn*
        qualifikation* anzahl menge gewicht *werker mitarbeiter* haufigkeit prioritat kumul* rustzeit* ecart cout*
        prix poids niveau competence quantite effectif desviacion desvio varianza variancia coste custo* precio
        preco peso nivel habilidad* cantidad quantidade operari* operador* deviazione livello koszt* odchylenie
        naklad* odchylka cena maliyet* sapma* varyans beceri biaya bobot отклонен* дисперси* стоимост* затрат*
        разряд цена количеств* 편차 분산 비용 원가 숙련 인원 수량 난이도 偏差 分散 方差 标准差 標準差 费用 費用 成本
        コスト 人数 人數 数量 等级 技能 単価 单价""",
    "deviation": """sd stdev stddev std_dev* st_dev* standard_dev* sigma σ standardabweichung stdabw ecart_type
        desviacion_estandar desviacion_tipica desvio_padrao deviazione_standard standaardafwijking
        odchylenie_standardowe smerodatna_odchylka standart_sapma стандартное_отклонение 표준편차 標準偏差 标准差
        標準差""",
    "total": """total* subtotal* sub_total sum sums summe *summe gesamt* insgesamt somme suma soma somma totaal som
        razem lacznie celkem soucet spolu osszesen toplam* jumlah summa yhteensa tong итог* всего сумма разом συνολο
        합계 총계 소계 총합 合計 合计 总计 總計 小計 小计 总和 รวม المجموع""",
    "average": """average avg mean weighted median mittel* durchschnitt* moyen* promedio media medio ortalama
        sredni* prumer* rata_rata средн* 평균 平均""",
    "qualifier": """minimum maximum max optimistic pessimistic likely most best worst lower upper observed normal
        measured actual estimated expected planned net gross machine manual walk* old new processing cycle""",
    "labour": """labor labour manual hands_on operator worker man attended manuell* handzeit main_d_oeuvre mano_de_obra
        manuale""",
    "by_hand": """labor labour manual manuel* manuale hand hands_on handzeit* handarbeit* main_d_oeuvre mano_de_obra
        personalzeit* personenzeit* reczn* ручн* 수작업 수동 手作業 手作业 手動 手动 人工""",
    "walk": """walk walks walking walkzeit weg wege wegzeit* wegezeit* gehen gehzeit* laufen laufweg* marche
        deplacement* caminar camino desplazamiento* caminhada deslocamento* cammin* spostament* lopen looptijd przejsci*
        chuze yurume ходьба переход* 보행 歩行 步行 走动""",
    "worth": """va nva nnva bva sva vnva value_add* value non necessary useful loss losses waste muda incidental
        auxiliary wertschopf* nicht nutz* verlust* verschwendung hauptzeit* nebenzeit* nebentatigkeit* utile* perte*
        valeur_ajoutee util perdida* desperdicio* valor_agregado valor_anadido perda* полезн* потер* 비부가가치 부가가치
        productive unproductive 낭비 정미 부수 正味 付随 ムダ 非增值 增值 浪费""",
    "machine": """machine machining auto automatic* automatik* automatique* robot unattended passive mt maschine*
        prozesszeit* maquina macchina maszyn* stroj* makine* машин* автомат* 기계 자동 機械 自動送り 自動 机器 自动""",
    "cure": """cure curing dry drying cooling bake baking dwell soak* aushart* trocken* trocknung* abkuhl* abluft*
        liegezeit* sechage durcissement polymerisation secado curado cura secagem essiccazione asciugatura droogtijd
        utwardz* schnieci* сушк* отвержд* 경화 건조 硬化 乾燥 固化 干燥""",
    "swaps": """swap swaps swapping exchange exchanges werkstuckwechsel teilewechsel wechselteil echange intercambio
        교체 着脱""",
    "reading": """obs observation* observac* reading* trial* sample* cycle run take lap measurement* meas messung*
        einzelzeit* aufnahme* beobachtung* zyklus mesure* releve* essai medicion* medicao toma lectura* leitura
        ciclo misura* rilievo meting pomiar mereni olcum pengamatan замер* наблюден* 측정 관측 회차 회 測定 観測 回目 回
        观测 测量 次 第""",
    "observed": """observed measured stopwatch beobachtet* gemessen* istzeit* observe* mesure observad* cronometr*
        osservat* 관측 측정 観測 実測 观测 实测""",
    "normal": "normal normale basic base normalzeit* grundzeit* 정미 正味",
    "extreme": "minimum maximum min max best worst lowest highest range spread spannweite",
    "rating": """rating performance pace leistungsgrad* leistung allure jugement valoracion calificacion ritmo
        perf_rating avaliacao rendimento 레이팅 レイティング レーティング 评比 評比""",
    "allowance": """allowance* allow pf_d pfd pf_and_d verteilzeit* zuschlag* erholzeit* majoration* suplemento*
        tolerancia* maggiorazion* toeslag 여유율 여유 余裕率 余裕 宽放率 宽放 寬放""",
    "relief": """personal fatigue delay delays contingency unavoidable personlich* sachlich* fatiga personales
        fadiga""",
    "factor": "factor faktor facteur fator coefficient coef pct percent 계수 係数 系数 率",
    "frequency": """freq* occurrence* occurence* occ repeat* no_of_times repetition* multiplier count times_per
        haufigkeit* wiederholung* anzahl frecuencia veces vezes czestos* cetnost частот* повтор*
        빈도 횟수 頻度 回数 频次 频率 次数""",
    "batch": """batch* lot_size lot_qty lot_quantity base_qty base_quantity base_quantities basismenge losgrosse
        bezugsmenge taille_de_lot taille_du_lot quantite_de_base tamano_de_lote tamano_del_lote cantidad_base
        quantidade_base quantita_base lotto units_per_cycle pieces_per_cycle pcs_per_cycle parts_per_cycle pcs_cycle
        기준수량 로트 基本数量 ロット 批量""",
    "each": """per pro par por je each unit piece pc pcs product vehicle car cycle assembly stuck einheit unite unidad
        pieza peca 대당 台当""",
    "size": "size qty quantity menge grosse 크기 サイズ",
    "setup": "setup set_up changeover rustzeit* rusten reglage preparacion 段取 准备",
    "lag": "lag lags lead delay offset zeitabstand verzogerung decalage retard posposicion retraso",
    "type": "type kind art typ tipo",
    "outline": """outline* wbs indent* gliederung* psp edt hierarch* esquema estrutura_de_topicos 개요 アウトライン
        大纲""",
    "level": "level ebene *ebene niveau nivel livello indent* 수준 レベル 级别",
    "summary": "summary sammelvorgang recapitulat* resumen resumo riepilogo 요약 サマリー 摘要",
    "zone": """zone zones zona *zone work_area mounting_position einbauort arbeitsbereich strefa bolge зона 구역 부위
        ゾーン 部位 区域""",
    "work": "work working mounting assembly travail montage trabajo trabalho lavoro de di 작업 作業 作业",
    "persons": """persons person people personen* personnes personas pessoas persone osob osoby kisi человек 인원 人数
        人數 人員""",
    "crew": """workers operators men manpower manning headcount crew team_size operateurs operarios operadores operatori
        effectif werkeranzahl mitarbeiteranzahl mitarbeiterzahl""",
    "worker": """worker operator man assembler associate werker mitarbeiter bediener operateur operario operador
        operatore pracownik рабочий оператор 작업자 作業者 作业员 操作员""",
    "count": "no_of number_of num_of nr_of count qty anzahl nb nombre numero_de cantidad liczba количество 수 数",
    "step": """seq sequence reihenfolge folge ordre secuencia sequencia sequenza kolejnosc poradi sira urutan порядок
        순서 順序 順番 顺序""",
    "version": """old new before after previous proposed future target plan planned actual budget rev revision version
        alt neu vorher nachher soll ancien nouveau avant apres antes despues nuevo 개선 改善 jan feb mar apr jun jul aug
        sep sept oct nov dec january february march april may june july august september october november december""",
    "estimate": "optimistic pessimistic most_likely estimated expected",
    "item": "item article artikel* articulo articolo material sku 품목 品目",
    "standard": "standard std sam smv estandar padrao baku standart vorgabe* норм* 표준 標準 标准",
    "demand": """demand* volume* quantity quantities qty mix mps orders units_per pieces pcs *bedarf nachfrage
        *stuckzahl* menge quantite cantidad quantidade domanda quantita vraag popyt zapotrzebowanie poptavka
        kereslet talep permintaan efterfragan nhu_cau спрос потребност* объем 수요 생산량 수량 需要 需求 生産量
        生産数 产量 数量""",
    "stations": """stations workstations work_stations workers operators stationen arbeitsplatze postes estaciones
        estacoes postos stazioni stanowiska istasyon_sayisi станции 작업장_수 工位数 ステーション数""",
    "unit": """unit units uom uo_m *einheit unite unidad unidade unita eenheid jednostka jednotka birim satuan единиц*
        단위 単位 单位""",
    "takt": """takt* tact cycle_time launch_interval zykluszeit temps_de_cycle tiempo_de_ciclo tempo_de_ciclo
        cevrim_suresi такт 택트 사이클 タクト 节拍""",
    "allowed": "allowed permitted eligible fixed_station* erlaubte* zulassige* autorise* permitid*",
    "together": "together same_station linked zusammen ensemble juntas juntos",
    "apart": "apart incompatib* separate getrennt unvertraglich* separe* separad*",
    "current": "current today* actual actuel* atual attuale aktuell* ist mevcut текущ* 현재 現在 当前",
    "station": """station workstation work_station work_stn workstn wk_stn wkstn wstn work_cent* workcent* work_ctr
        ws stn arbeitsplatz arbeitsstation
        poste_de_travail poste centro_de_trabajo centro_de_trabalho centro_di_lavoro estacion puesto estacao
        posto stazione postazione stanowisko istasyon* stasiun станция 작업장 스테이션 工位 工作站 ステーション""",
    "side": "side sides seite arbeitsseite cote lado lato zijde strona taraf сторона 방향 측면 左右 側 侧",
    "left": "left lh lhs links gauche izquierd* esquerd* sinistr* lew* sol лев* слева 좌 좌측 왼쪽 左 左側 左侧",
    "right": "right rh rhs rechts droit* derech* direit* destr* praw* sag прав* справа 우 우측 오른쪽 右 右側 右侧",
    "either": "either any both all egal beide beliebig indifferent* cualquier* ambos qualquer любая 양쪽 무관 両側",
    "all": "all any every common both alle tous toutes todos todas tutti wszystkie hepsi все 전체 공통 全部 共通",
    "option": """option* extras feature* ausstattung* sonderausstattung* merkmal* opcion* opcao opcoes opzion* optie*
        opcj* опци* 옵션 사양 オプション 选项 选装""",
    "when": """when only_when only_if applies_when applies_to wenn selection_condition* variant_condition*
        option_condition* usage_condition* condition conditions applicability *bedingung *bedingungen coderegel
        condition_de_selection condicion_de_seleccion condicion condicao condizione warunek условие 적용조건 조건
        適用条件 选择条件 条件""",
    "take_rate": """take_rate* takerate* take_up_rate* uptake option_rate* installation_rate* fitment_rate* einbaurate*
        verbaurate* verbauquote* einbauquote* taux_de_monte 장착률 装着率 选装率""",
    "share": "rate rates share pct percent* probability anteil quote taux tasa taxa",
    "group": "group groups family gruppe groupe grupo gruppo 그룹 グループ 组",
    "family": "family",
    "assembly": """sub_assembly sub_assemblies subassembl* sub_assy subassy assembly_group* assy_group* baugruppe*
        unterbaugruppe* montagegruppe* sous_ensemble* subconjunto* subensamble* sottogruppo sottoassieme podzesp*
        podsestav* 서브조립 サブアセンブリ 分总成""",
    "preposition": "after before during while until once every each if when whenever at as",
    "moment": """asap now later today early late tomorrow first last next start end morning afternoon evening night
        hourly daily weekly monthly yearly monday tuesday wednesday thursday friday saturday sunday mon tue wed thu
        fri sat january february march april may june july august september october november december""",
    "customer_order": """order orders auftrag* bestell* commande* pedido* ordine zamowieni* zakazka siparis* заказ* vin
        serial chassis vehicle* car job unit ident 주문 오더 注文 オーダー 订单 訂單""",
    "colour": """colour* color* paint *farbe lack couleur teinte cor colore kleur kolor barva renk цвет 색상 컬러 色
        カラー""",
    "body": "body exterior outside main aussen* karosserie* exterieur* 외장 外装 车身",
    "trade": "customer sales production prod work works build purchase shop kunden* fertigung* client* cliente",
    "quantity": "qty quantity count units pcs pieces menge anzahl stuck* quantit* cantidad quantidade 수량 数量",
    "earliest": "earliest not_before fruhest* au_plus_tot 最早",
    "latest": "latest not_after spatest* au_plus_tard 最迟",
    "fixed": """fixed fix locked pinned immovable unmovable not_movable not_moveable cannot_move can_not_move
        can_t_move cannot_be_moved do_not_move don_t_move must_stay stay stays fest feste fester fixiert
        ortsfest gesperrt nicht_verschiebbar fixe fixee verrouille* bloque* fijo fija fijado fixo fixa fisso
        fissa bloccat* vast vergrendeld staly stala stale zablokowan* pevna pevny rogzitett sabit kilitli tetap
        terkunci co_dinh фиксир* зафиксир* закреплен* 고정 이동_불가 이동불가 固定 移動不可 锁定 不可移动 คงที่ ثابت""",
    "movable": """movable moveable can_move may_move can_be_moved allowed_to_move free unlocked not_fixed not_locked
        verschiebbar frei deplacable libre movible livre libero 이동_가능 이동가능 移動可 可移动""",
    "place": "place position pos slot seq sequence rank platz rang posicion* posizione 순번 순서 順番 位置",
    "due": """due deadline delivery promised need_by needed_by required_by fallig* liefertermin* lieferdatum
        endtermin* echeance livraison entrega vencimiento consegna scadenza termin teslim 납기* 納期 交期 交货期""",
    "starting": """start starts build production launch assembly starttermin* startdatum baudatum bautag
        produktionsdatum debut inicio inizio 착수* 着手 开工""",
    "date": "date dates datum termin fecha data tarih дата 일자 日付 日期",
    "planned": "sched schedule scheduled plan planned basic requested confirmed geplant* soll prevu* de di of by",
    "launched": "launched started frozen on_line gestartet eingelastet lance* 투입 投入",
    "shift": "shift* schicht* equipe turno vardiya смен* 교대",
    "day": "day daily tag tages* jour dia diari* giorno gun gunluk день сутки 일일 日",
    "week": "week* woche* semaine semana* settiman* hafta* недел* 주간 週 周",
    "month": "month* monat* mois mes mensu* mese ay aylik месяц 월 月",
    "year": "year* annual* jahr* an ano anno yil* год 연간 年",
    "filler": """per pro par por of the in a number no anzahl grand work content time times task tasks unit units
        model each line all overall""",
}  # fmt: skip

_UNITS = {
    "ms": "ms msec millis*",
    "TMU": "tmu tmus",
    "cmin": "cmin centimin* hundertstelmin*",
    "s": "s sec secs second* sek sekund* seg segundo* sn saniye detik giay с сек секунд* 초 秒 秒钟 วินาที",
    "min": "min mins minut* mn dk dakika menit perc phut мин минут* 분 分 分钟 分鐘 นาที",
    "h": "h hr hrs hour* stunde* heure* hora* ore saat godz* ч 시간 小时",
}

_NONE = """not_applicable entfallt sans_objet no_aplica 해당없음 해당_없음 該当なし 不适用
    none no nil null nan na n_a n_d nothing start begin end empty false kein keine keiner ohne aucun
    aucune neant rien ninguno ninguna ningun nada inicio nenhum nenhuma nessuno nessuna geen brak zadny zadna zadne
    nincs yok ingen ei tidak_ada khong нет немає 없음 무 なし 無し 無 无 没有 ไม่มี لا_يوجد"""

_PLAIN_LETTERS = {**dict.fromkeys(range(0x300, 0x370)), **str.maketrans("ıłđø", "ildo")}
_SIGNS = str.maketrans(
    {"#": " no ", "°": "o", "%": " pct ", "±": " dev ", "∑": " sum ", **dict.fromkeys("$€£¥₩₹", " cost ")}
)
_RUNS_TOGETHER = "\u0600-\u06ff\u0e00-\u0e7f\u3040-\u9fff\uac00-\ud7af"


@lru_cache(maxsize=16384)
def fold(text: str) -> str:
    """Lower-case words without accents or punctuation, with one space between them."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200].translate(_SIGNS))
    plain = unicodedata.normalize("NFC", unicodedata.normalize("NFKD", spaced).casefold().translate(_PLAIN_LETTERS))
    return " ".join(re.findall(r"(?:[^\W\d_]|[\u0e00-\u0e7f])+|\d+", plain))


def unspelled(text: str) -> str:
    """The same for 'Deluxe', 'DELUXE' and 'Deluxe.', which people mean as one name."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".") or text


@cache
def _pattern(entries: str) -> re.Pattern[str]:
    words: list[str] = []
    anywhere: list[str] = []
    for entry in entries.split():
        word = (r"\w*" if entry.startswith("*") else "") + fold(entry) + (r"\w*" if entry.endswith("*") else "")
        (anywhere if re.match(f"[{_RUNS_TOGETHER}]", entry) else words).append(word)
    return re.compile("|".join([rf"\b(?:{'|'.join(words)})\b", *sorted(anywhere, key=len, reverse=True)]))


@lru_cache(maxsize=16384)
def says(text: str, *meanings: str) -> bool:
    """Whether the text holds a word with one of these meanings."""
    folded = fold(text)
    return any(_pattern(_WORDS[meaning]).search(folded) for meaning in meanings)


def is_just(text: str, meaning: str, *beside: str) -> bool:
    """Whether the text has this meaning, and no other words but those with the meanings `beside`, and units."""
    return says(text, meaning) and says_only(text, meaning, *beside)


def says_only(text: str, *meanings: str) -> bool:
    """Whether the text holds no words but those with these meanings, and units."""
    rest = fold(text)
    for entries in (*(_WORDS[meaning] for meaning in meanings), *_UNITS.values()):
        rest = _pattern(entries).sub(" ", rest)
    return not rest.strip()


def unit_named(text: str) -> str | None:
    """The time unit of which the whole text is a name."""
    folded = fold(text)
    return next((unit for unit, entries in _UNITS.items() if _pattern(entries).fullmatch(folded)), None)


@lru_cache(maxsize=16384)
def means_none(text: str) -> bool:
    """A blank, a dash, empty brackets, or a word for 'none'."""
    if len(text) > 20 or text.startswith("#") or text[:1].isdigit():
        return False
    return not text.strip("-‐‑‒–—―−ー－_/\\.·*∅Øø[](){}'\" ") or _pattern(_NONE).fullmatch(fold(text)) is not None
